package clock

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file reads the words in a date and time.

// months holds the names of each month in English, German, French, Spanish, Italian, Portuguese, Dutch and Russian.
var months = [12][]string{
	strings.Fields("january januar jänner janvier enero gennaio janeiro januari января январь"),
	strings.Fields("february februar février febrero febbraio fevereiro februari февраля февраль"),
	strings.Fields("march märz mrz mars marzo março maart mrt марта"),
	strings.Fields("april avril abril aprile апреля апрель"),
	strings.Fields("may mai mayo maggio maio mei мая май"),
	strings.Fields("june juni juin junio giugno junho июня июнь"),
	strings.Fields("july juli juillet julio luglio julho июля июль"),
	strings.Fields("august août agosto augustus августа"),
	strings.Fields("september septembre septiembre settembre setembro сентября сентябрь"),
	strings.Fields("october oktober octobre octubre ottobre outubro октября октябрь"),
	strings.Fields("november novembre noviembre novembro ноября ноябрь"),
	strings.Fields("december dezember décembre diciembre dicembre dezembro декабря декабрь"),
}

var (
	days    = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	fillers = strings.Fields("t at st nd rd th uhr um à às de klo г 年 月 日 년 월 일")
	// halves are the words for the halves of the day that stand before the clock.
	halves = map[string]string{"午前": "am", "上午": "am", "오전": "am", "午後": "pm", "下午": "pm", "오후": "pm"}
)

// abbreviates returns a test for the names that a word stands for.
func abbreviates(word string) func(name string) bool {
	return func(name string) bool { return strings.HasPrefix(name, word) && utf8.RuneCountInString(word) >= 3 }
}

// monthOf returns the month, from 1, that a word stands for, or 0 if it is none or could be two.
func monthOf(word string) (month int) {
	for i, names := range months {
		if slices.ContainsFunc(names, abbreviates(word)) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

// Weekday returns the day that an English name stands for, from 0 for Monday, or -1.
func Weekday(name string) int { return slices.IndexFunc(days, abbreviates(strings.ToLower(name))) }

func (s *scanner) readWord() bool {
	if s.skip("\u00a0", "\u202f", "日") {
		return true
	}
	spelt := s.text[s.at:]
	spelt = spelt[:len(spelt)-len(bytes.TrimLeftFunc(spelt, unicode.IsLetter))]
	s.at += len(spelt)
	switch string(spelt) {
	case "T":
		return true
	case "Z", "z", "UTC", "utc", "GMT":
		s.hasOffset, s.afterClock = true, s.hasClock
		return true
	}
	word := strings.ToLower(string(spelt))
	if (word == "a" || word == "p") && s.skip(".m", ".M", ". m") {
		word += "m"
	}
	switch month := monthOf(word); {
	case month > 0 && s.month == 0:
		s.month, s.afterClock = month, false
	case word == "am" || word == "pm":
		return s.setHalf(word)
	case halves[word] != "":
		s.half = halves[word]
	case slices.Contains(fillers, word) || Weekday(word) >= 0:
	case s.hasClock && len(spelt) >= 3 && len(spelt) <= 5 && !bytes.ContainsFunc(spelt, func(r rune) bool { return r < 'A' || r > 'Z' }):
		s.abbreviation = string(spelt)
	default:
		return false
	}
	return true
}

// setHalf puts a clock of twelve hours before or after noon.
func (s *scanner) setHalf(half string) bool {
	if !s.hasClock || s.clock >= 13*Hour {
		return false
	}
	if s.clock %= 12 * Hour; half == "pm" {
		s.clock += 12 * Hour
	}
	return true
}
