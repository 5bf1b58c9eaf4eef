package clock

import (
	"errors"
	"fmt"
	"time"
)

var errNoSuchDate = errors.New("is no date of the calendar")

// number is a run of digits.
type number struct{ value, digits int }

// scanner collects the parts of a date and time, in whatever order they come.
type scanner struct {
	text         []byte
	at           int
	date         [3]number
	dates        int  // how many of date are set
	month        int  // from a name
	dotted       bool // the date's first number ends in a point
	clock        int64
	hasClock     bool
	afterClock   bool   // a sign here starts an offset
	half         string // "am" or "pm", where that stands before the clock
	offset       int64
	hasOffset    bool
	abbreviation string // of the zone
}

// parseISO is a fast path for "2024-05-16 14:05:00", also with a T and a final Z. It leaves
// all else to parseCalendar, the days that not every month has too.
func parseISO(t []byte) (wall int64, ok bool) {
	if len(t) != 19 && (len(t) != 20 || t[19] != 'Z') || t[4] != '-' || t[7] != '-' || t[10] != ' ' && t[10] != 'T' || t[13] != ':' || t[16] != ':' {
		return 0, false
	}
	ok = true
	two := func(i int) int64 {
		ok = ok && isDigit(t[i]) && isDigit(t[i+1])
		return 10*int64(t[i]-'0') + int64(t[i+1]-'0')
	}
	year, month, day, hour, minute, second := 100*two(0)+two(2), two(5), two(8), two(11), two(14), two(17)
	if !ok || year < 1 || month < 1 || month > 12 || day < 1 || day > 28 || hour > 23 || minute > 59 || second > 59 {
		return 0, false
	}
	if month < 3 { // years start in March here, so that a leap day is the last
		year, month = year-1, month+12
	}
	const daysTo1970 = 719469
	days := 365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - daysTo1970
	return days*Day + hour*Hour + minute*Minute + second*Second, true
}

// parseCalendar reads a date and time. The parser learns nothing from one that it refuses.
func (p *Parser) parseCalendar(text []byte) (Reading, error) {
	before := *p
	r, err := p.readCalendar(text)
	if err != nil {
		*p = before
	}
	return r, err
}

func (p *Parser) readCalendar(text []byte) (Reading, error) {
	s := scanner{text: text}
	if !s.scan() {
		return Reading{}, errNotTime
	}
	if s.dates == 0 && s.month == 0 && s.hasClock && !s.hasOffset && s.abbreviation == "" {
		return Reading{Time: s.clock, Later: s.clock}, nil
	}
	year, month, day, err := p.order(&s)
	if err != nil {
		return Reading{}, err
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if month < 1 || month > 12 || day < 1 || day > 28 && midnight.Day() != day || day > 31 {
		if s.month == 0 && s.date[0].digits < 4 && p.Order != "" {
			return Reading{}, fmt.Errorf("%w in the order %s of the other dates (see --date-order)", errNoSuchDate, p.Order)
		}
		return Reading{}, errNoSuchDate
	}
	wall := midnight.UnixMilli() + s.clock
	if s.hasOffset {
		return Reading{Time: wall - s.offset, Later: wall - s.offset, Dated: true}, nil
	}
	r := p.local(wall)
	if s.abbreviation == "" {
		return r, nil
	}
	for _, t := range []int64{r.Time, r.Later} {
		if name, _ := time.UnixMilli(t).In(p.Zone).Zone(); name == s.abbreviation {
			return Reading{Time: t, Later: t, Dated: true}, nil
		}
	}
	return Reading{}, foreignZone(s.abbreviation)
}

// order says which of the date's numbers is which.
func (p *Parser) order(s *scanner) (year, month, day int, err error) {
	a, b, c := s.date[0], s.date[1], s.date[2]
	if s.month == 0 && a.digits < 4 {
		p.Seen |= SawOrder
	}
	switch {
	case s.month > 0 && s.dates == 2 && a.digits == 4:
		return a.value, s.month, b.value, nil
	case s.month > 0 && s.dates == 2 && b.digits%2 == 0:
		return fullYear(b), s.month, a.value, nil
	case s.month > 0 || s.dates < 3:
		return 0, 0, 0, errNotTime
	case a.digits == 4 || p.Order == YearFirst && a.digits == 2 && c.digits <= 2:
		return fullYear(a), b.value, c.value, nil
	case c.digits%2 != 0 || p.Order == YearFirst:
		return 0, 0, 0, errNotTime
	}
	p.ShortYear = p.ShortYear || c.digits == 2
	if p.Order == "" {
		switch {
		case a.value > 12 && a.value <= 31 && b.value <= 12:
			p.Order, p.Guessed, p.Dotted = DayFirst, false, false
		case b.value > 12 && b.value <= 31 && a.value <= 12:
			if p.Order = MonthFirst; p.Guessed || p.Dotted {
				return 0, 0, 0, ErrMonthFirst
			}
		case a.value != b.value && a.value <= 12 && b.value <= 12:
			p.Guessed, p.Dotted = p.Guessed || !s.dotted, p.Dotted || s.dotted
		}
	}
	if p.Order == MonthFirst {
		a, b = b, a
	}
	return fullYear(c), b.value, a.value, nil
}

// fullYear puts a year of two digits between 1969 and 2068, as POSIX does.
func fullYear(n number) int {
	switch {
	case n.digits > 2:
		return n.value
	case n.value >= 69:
		return 1900 + n.value
	}
	return 2000 + n.value
}

func (s *scanner) scan() bool {
	for ok := true; ok; {
		switch b := s.peek(0); {
		case s.at == len(s.text), s.hasOffset && (b == '[' || b == '('): // the zone's name may follow its offset
			return s.half == "" || s.setHalf(s.half)
		case isDigit(b):
			ok = s.readNumber()
		case s.afterClock && (b == '+' || b == '-'):
			ok = s.readOffset()
		case b == '-' || b == ' ' || b == '/' || b == '.' || b == ',' || b == ':' || b == '_' || b == '\t':
			s.at++
		default:
			ok = s.readWord()
		}
	}
	return false
}

func isDigit(b byte) bool { return b-'0' < 10 }

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

// skip passes over one of some marks and a space after it, and reports whether one was there.
func (s *scanner) skip(marks ...string) bool {
	for _, mark := range marks {
		if end := s.at + len(mark); end <= len(s.text) && string(s.text[s.at:end]) == mark {
			if s.at = end; s.peek(0) == ' ' && isDigit(s.peek(1)) {
				s.at++
			}
			return true
		}
	}
	return false
}

// digits reads up to nine digits.
func (s *scanner) digits() (n number) {
	for ; isDigit(s.peek(0)) && n.digits < 9; s.at++ {
		n = number{10*n.value + int(s.text[s.at]-'0'), n.digits + 1}
	}
	return n
}

func (s *scanner) readNumber() bool {
	n := s.digits()
	complete := s.dates == 3 || s.dates == 2 && s.month > 0
	switch {
	case !s.hasClock && n.digits <= 2 && s.peek(0) == ':':
		s.at++
		minute, second := s.digits(), number{0, 2}
		if s.peek(0) == ':' {
			s.at++
			second = s.digits()
		} else if s.peek(0) == '.' { // minutes and seconds, or a fraction of a minute
			return false
		}
		return minute.digits == 2 && second.digits == 2 && s.setClock(n.value, minute.value, second.value)
	case !s.hasClock && complete && n.digits <= 2 && s.skip(".", "h", "時", "时", "시"): // 14.05.30, 14h05 or 14時05分30秒
		minute, second := s.digits(), number{}
		if s.skip(".", "m", "分", "분") {
			second = s.digits()
		}
		ok := (minute.digits == 2 || minute.digits == 1 && s.text[s.at-1] > '9') && second.digits <= 2 && s.setClock(n.value, minute.value, second.value)
		s.skip("s", "秒", "초")
		return ok
	case !s.hasClock && complete && n.digits == 6:
		return s.setClock(n.value/10000, n.value/100%100, n.value%100)
	case !s.hasClock && complete && n.digits == 4:
		return s.setClock(n.value/100, n.value%100, 0)
	case s.dates == 0 && n.digits == 8:
		s.date, s.dates = [3]number{{n.value / 10000, 4}, {n.value / 100 % 100, 2}, {n.value % 100, 2}}, 3
		return true
	case complete || n.digits > 4:
		return false
	}
	s.dotted = s.dotted || s.dates == 0 && s.peek(0) == '.'
	s.date[s.dates], s.afterClock = n, false
	s.dates++
	return true
}

// setClock takes a time of day, and reads the fraction of a second after it.
func (s *scanner) setClock(hour, minute, second int) bool {
	s.clock = int64(hour*Hour + minute*Minute + second*Second)
	s.hasClock, s.afterClock = true, true
	if (s.peek(0) == '.' || s.peek(0) == ',') && isDigit(s.peek(1)) {
		s.at++
		for worth := int64(100); isDigit(s.peek(0)); worth, s.at = worth/10, s.at+1 {
			s.clock += worth * int64(s.text[s.at]-'0')
		}
	}
	return minute < 60 && second <= 60 && (hour < 24 || s.clock == Day)
}

// readOffset reads +8, +08, +0800 or +08:00.
func (s *scanner) readOffset() bool {
	sign := int64(1)
	if s.peek(0) == '-' {
		sign = -1
	}
	s.at++
	hours, minutes := s.digits(), number{0, 2}
	if hours.digits == 4 {
		hours, minutes = number{hours.value / 100, 2}, number{hours.value % 100, 2}
	} else if s.peek(0) == ':' {
		s.at++
		minutes = s.digits()
	}
	s.offset, s.hasOffset, s.afterClock = sign*int64(hours.value*Hour+minutes.value*Minute), true, false
	return hours.digits >= 1 && hours.digits <= 2 && hours.value <= 18 && minutes.digits == 2 && minutes.value < 60
}
