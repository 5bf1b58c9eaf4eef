package source

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file finds the column that tells joining from leaving, and reads its words and codes.

var (
	// These say it wherever they stand in a phrase, such as "802.11 disassociation" or AP-STA-CONNECTED.
	joinWords = strings.Fields(`join joined connect connected connection assoc associate associated association reassoc reassociate
		reassociated reassociation roam roamed roaming auth authenticated authentication start started login logon interim alive online
		verbunden anmeldung connexion connecte conexion conectado conexao connesso connessione подключение 接続 连接 上线 접속`)
	leaveWords = strings.Fields(`leave disconnect disconnected disconnection disassoc disassociate disassociated disassociation deassoc
		deauth deauthenticate deauthenticated deauthentication stop stopped logout logoff offline
		getrennt abmeldung deconnexion deconnecte desconexion desconectado desconexao disconnesso disconnessione отключение 切断 断开 下线 해제`)
	// These say it only when they stand alone.
	loneJoins  = strings.Fields(`enter entered entry in up arrive arrival begin checkin entrada inicio entree ingresso вход 開始 进入`)
	loneLeaves = strings.Fields(`left end exit exited out down depart departure checkout salida saida fin ende sortie uscita выход 終了 离开`)
	// These show that nobody came or went.
	idleWords = strings.Fields(`accounting fail failed failure reject rejected denied dhcp dns tunnel`)
)

var (
	// radiusCodes are the values of Acct-Status-Type in RFC 2866: Start, Stop, Interim-Update, Accounting-On and Off, and Failed.
	radiusCodes = map[string]Event{"1": Join, "2": Leave, "3": Join, "7": noMove, "8": noMove, "15": noMove}
	switchCodes = map[string]Event{"1": Join, "0": Leave, "true": Join, "false": Leave, "on": Join, "off": Leave, "yes": Join, "no": Leave}
)

// codeOf gives the spellings of one code, such as 1 and 1.0, one form.
func codeOf(cell string) string {
	if x, ok := table.ParseFloat([]byte(cell)); ok {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strings.ToLower(cell)
}

// eventOf reads a cell of an event column.
func eventOf(cell string, codes map[string]Event) (event Event, ok bool) {
	if event, ok = codes[codeOf(cell)]; ok {
		return event, true
	}
	words := naming.Words(cell)
	joined := strings.Join(words, "")
	holds := func(list []string) bool {
		return slices.Contains(list, joined) || slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
	}
	switch {
	case holds(idleWords):
		return noMove, true
	case holds(leaveWords) || slices.Contains(loneLeaves, joined):
		return Leave, true
	}
	return Join, holds(joinWords) || slices.Contains(loneJoins, joined)
}

// mostEvents bounds the different values of an event column.
const mostEvents = 100

// events counts the rows of each event, and of none.
func (c *column) events(codes map[string]Event) (counts map[Event]int, unknown int) {
	counts = map[Event]int{}
	if c == nil || c.distinct() > mostEvents {
		return counts, 1
	}
	rows := map[string]int{}
	for _, value := range c.values {
		rows[value]++
	}
	delete(rows, "")
	for value, n := range rows {
		if event, ok := eventOf(value, codes); ok {
			counts[event] += n
		} else {
			unknown += n
		}
	}
	return counts, unknown
}

// eventShare returns the share of the values that are events.
func (c *column) eventShare(codes map[string]Event) float64 {
	counts, unknown := c.events(codes)
	known := counts[Join] + counts[Leave] + counts[noMove]
	return float64(known) / float64(max(known+unknown, 1))
}

func (c *column) joinsAndLeaves(codes map[string]Event) bool {
	counts, _ := c.events(codes)
	return counts[Join] > 0 && counts[Leave] > 0
}

// mostlyCodes is the share of a column's values that must be codes. The others are reported as bad rows.
const mostlyCodes = 0.9

// codesOf returns the codes that a column's values are, or nil.
func codesOf(c *column) map[string]Event {
	switch radius, switches := c.eventShare(radiusCodes), c.eventShare(switchCodes); {
	case c.eventShare(nil) > 0 || max(radius, switches) < mostlyCodes:
		return nil
	case radius >= switches:
		return radiusCodes
	}
	return switchCodes
}

func isAcctStatus(header string) bool { return strings.HasSuffix(folded(header), "acctstatustype") }

func eventRank(c *column) int {
	switch named := c.role == Action || c.Has(naming.Event); {
	case isAcctStatus(c.header):
		return rankIf(c.eventShare(radiusCodes) > 0, 1)
	case !c.is(text):
		return 0
	case named && c.joinsAndLeaves(nil):
		return 1 + c.rank + rankIf(c.role != Action, byWords)
	case c.role < 0 && !c.Has(naming.Person|naming.Access|naming.Place) && c.joinsAndLeaves(nil) && c.eventShare(nil) > 0.8:
		return byWords + 10
	case named && c.eventShare(nil) > 0 && (c.role == Action || c.eventShare(nil) > 0.8):
		return byWords + 20 + c.rank
	}
	return 0
}

func (j *judge) findEvent() error {
	j.take(Action, j.best(eventRank)...)
	if c := j.column(Action); c != nil {
		if j.codes = codesOf(c); isAcctStatus(c.header) {
			j.codes = radiusCodes
		}
		counts, _ := c.events(j.codes)
		if j.has(Duration) && !j.has(End) && !j.column(Time).Has(naming.Start) {
			j.unsure = j.unsure || !c.joinsAndLeaves(j.codes)
			// A log of nothing but Stop records stamps each session with its end.
			j.endsAtTime = j.endsAtTime || counts[Leave] > 0 && counts[Join] == 0
		}
		if j.given(Action) && j.endsAtTime {
			j.options = j.options.without(Action) // it has told what the times are
		}
	}
	return nil
}

// recordsEvents reports whether rows are joinings and leavings, whatever duration they carry: in RADIUS accounting
// that is the time up to the record. Beside a start, a status describes the whole session.
func (j *judge) recordsEvents() bool {
	if j.given(Action) {
		return !j.given(End, Duration)
	}
	return j.has(Action) && (j.column(Action).joinsAndLeaves(j.codes) || j.tellsAges() && !j.endsAtTime) &&
		!j.has(End) && !j.given(Duration) && !j.column(Time).Has(naming.Start)
}

// tellsAges reports whether a duration is RADIUS's, which is the length of the session up to the record.
func (j *judge) tellsAges() bool {
	return j.has(Action) && j.has(Duration) && (strings.HasSuffix(folded(j.name(Duration)), "acctsessiontime") || isAcctStatus(j.name(Action)))
}
