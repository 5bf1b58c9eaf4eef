package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace"
	"github.com/wcnsim/wcnsim/operator"
)

// The columns of the table of users.
const (
	userID = iota
	userKind
	userRho
	userPinned
	userAP
	userCohort
	userPlan
	userCost
)

var apSynonyms = []string{"ap id", "access point", "ap name", "hotspot"}

var userColumns = []table.Column{
	{Name: "id", Synonyms: []string{"user", "user id", "username", "name", "identifier"}, Required: true},
	{Name: "kind", Synonyms: []string{"type", "role", "user type", "category"}, Required: true},
	{Name: "rho", Synonyms: []string{"ρ", "valuation", "value"}, Required: true},
	{Name: "bill_probability", Synonyms: []string{"bill prob", "p bill", "bill", "alpha", "α"}},
	{Name: "ap", Synonyms: append([]string{"home ap"}, apSynonyms...)},
	{Name: "cohort"},
	{Name: "plan"},
	{Name: "sharing_cost", Synonyms: []string{"cost of sharing"}},
}

var priceColumns = []table.Column{
	{Name: "ap", Synonyms: append([]string{"id"}, apSynonyms...), Required: true},
	{Name: "price", Synonyms: []string{"p", "tariff"}, Required: true},
}

// readTables builds the population from the tables of users and of η.
func (b builder) readTables(aps []listedAP) (*roster, error) {
	for _, key := range []string{"subscribers", "aliens", "cohorts"} {
		if b.top.Has(key) {
			return nil, b.root.Get(key).Errorf("%s cannot be combined with the tables users and eta", key)
		}
	}
	if b.top.Need("a scenario with tables", "users", "eta"); b.top.Err != nil {
		return nil, b.top.Err
	}
	var r *roster
	err := b.readTable("users", table.Settings{Columns: userColumns}, func(rows *dataset.Table, f file) (err error) {
		if r, err = readUsers(rows.Reader, f, aps); err == nil {
			r.types.users = rows.Stored(userID)
			r.types.noteAPs(rows.Stored(userAP))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	err = b.readTable("eta", table.Settings{Columns: etaColumns, WideHeader: r.isWideHeader}, func(rows *dataset.Table, f file) error {
		if err := b.readEta(rows, f, r); err != nil {
			return err
		}
		b.warnOfAbsentees(r, f)
		r.findAddedOwners()
		return nil
	})
	if fault, ok := errors.AsType[*table.Error](err); ok && strings.HasPrefix(fault.Cause, "no column") {
		fault.Cause += "; a wide table has a column user, and one for each AP"
	}
	return r, err
}

// findAddedOwners marks the owners whom an import added. They bear its names, and never leave home.
func (r *roster) findAddedOwners() {
	for u, id := range r.IDs[:r.Subscribers()] {
		if trace.NamesAddedOwner(id, r.APs[u]) && r.Patterns.At(u, u) == 1 {
			r.setCohort(u, agents.AddedOwner)
		}
	}
}

// warnOfAbsentees tells of users who are never anywhere, as after a table was cut short.
// In a trace they are usual.
func (b builder) warnOfAbsentees(r *roster, f file) {
	count, first := 0, 0
	for u := r.Users() - 1; u >= 0; u-- {
		if len(r.Patterns.Of(u)) == 0 {
			count, first = count+1, u
		}
	}
	if count > 0 && b.root.Get("mobility").Get("trace").Null() {
		b.warnf("eta", "%s: %d of %d users are never at an AP, such as %q", f.path, count, r.Users(), r.IDs[first])
	}
}

func readUsers(rows *table.Reader, f file, aps []listedAP) (*roster, error) {
	type row struct {
		member
		line int
	}
	var all chunks[row]
	var needs needs
	subscribers := 0
	for rows.Next() {
		m, err := readMember(rows, &needs)
		if err != nil {
			return nil, err
		}
		if all.add(row{m, rows.Line()}); all.length > maxUsers {
			return nil, rows.Errorf("there are more than %d users", maxUsers)
		}
		if m.ap != "" {
			subscribers++
		}
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	if subscribers+len(aps) == 0 {
		return nil, rows.Errorf("the table has no subscriber and the scenario no aps, so there is no AP")
	} else if all.length == 0 {
		return nil, rows.Errorf("the table has no user")
	}
	r := newRoster(all.length, subscribers, len(aps))
	r.needs = needs
	for _, aliens := range []bool{false, true} {
		for i := range all.length {
			if row := all.at(i); (row.ap == "") == aliens {
				if err := r.add(row.member); err != nil {
					return nil, table.Errorf(f.path, row.line, "%v", err)
				}
			}
		}
	}
	return r, r.addAPs(aps)
}

func readMember(rows *table.Reader, needs *needs) (m member, err error) {
	m = member{id: rows.Text(userID), ap: rows.Text(userAP), pinned: agents.Unpinned}
	if m.id == "" {
		return m, rows.Errorf("the id is empty")
	}
	if !missing(rows.Bytes(userCohort)) {
		m.cohort = rows.Text(userCohort)
	}
	if m.rho, err = number(rows, userRho, "rho", agents.MaxRho); err != nil {
		return m, err
	}
	if cell := rows.Bytes(userPinned); !missing(cell) {
		if m.pinned, err = number(rows, userPinned, "bill_probability", 1); err != nil {
			return m, err
		}
	}
	switch kind := rows.Bytes(userKind); {
	case bytes.EqualFold(kind, []byte("subscriber")):
		if missing([]byte(m.ap)) {
			m.ap = m.id
		}
	case !bytes.EqualFold(kind, []byte("alien")):
		return m, rows.Errorf("kind is %s, not subscriber or alien", table.Quote(kind))
	case !missing([]byte(m.ap)):
		return m, rows.Errorf("%q is an Alien, so he cannot own the AP %q", m.id, m.ap)
	case math.Abs(m.pinned) != 1:
		return m, rows.Errorf("%q is an Alien, who always pays; leave his bill_probability empty", m.id)
	default:
		m.ap = ""
	}
	if !missing(rows.Bytes(userCost)) {
		cost, err := number(rows, userCost, "sharing_cost", agents.MaxRho)
		if m.cost = &cost; err != nil {
			return m, err
		}
	}
	if !missing(rows.Bytes(userPlan)) {
		m.plan = rows.Text(userPlan)
	}
	if m.plan != "" || m.cost != nil {
		settled := m
		err = needs.settlePlan(&settled, fmt.Sprintf("user %q", m.id), m.ap != "", m.cost != nil, func(_, format string, args ...any) error { return rows.Errorf(format, args...) })
		return settled, err
	}
	return m, nil
}

// missing reports whether a cell is empty, or spelt as R, spreadsheets and databases write an empty value.
func missing(cell []byte) bool {
	switch string(cell) {
	case "", "NA", "N/A", "n/a", "#N/A", "NULL", "null", `\N`:
		return true
	}
	return false
}

// missingNumber is missing for a cell that cannot be an id, which numpy and polars leave empty as NaN.
func missingNumber(cell []byte) bool { return missing(cell) || bytes.EqualFold(cell, []byte("nan")) }

// number reads a cell that must lie between 0 and top.
func number(rows *table.Reader, column int, name string, top float64) (float64, error) {
	v, err := rows.Float(column)
	return within(rows, v, err, name, top)
}

// within passes on the outcome of reading a cell, unless its value is not between 0 and top.
func within(rows *table.Reader, v float64, err error, name string, top float64) (float64, error) {
	if err == nil && (v < 0 || v > top) {
		return 0, rows.Errorf("%s is %v, not between 0 and %g", name, v, top)
	}
	return math.Abs(v), err // never −0
}

// readPriceTable sets the prices that the table gives. The others are negative.
func (b builder) readPriceTable(prices []float64) error {
	const ap, price = 0, 1
	return b.readTable("price_table", table.Settings{Columns: priceColumns}, func(rows *dataset.Table, _ file) (err error) {
		for rows.Next() {
			k := b.parts.roster.aps.FindBytes(rows.Bytes(ap))
			switch {
			case k < 0:
				return rows.Errorf("%s", b.parts.roster.unknownAP(rows.Text(ap)))
			case prices[k] >= 0:
				return rows.Errorf("duplicate AP %q", rows.Text(ap))
			}
			if prices[k], err = number(rows.Reader, price, "price", operator.MaxPrice); err != nil {
				return err
			}
		}
		return rows.Err()
	})
}

// chunks is a list that grows without copying, so it never needs twice its size.
type chunks[T any] struct {
	parts  []*[chunkLength]T
	length int
}

const chunkLength = 1 << 12

func (c *chunks[T]) add(v T) *T {
	if c.length%chunkLength == 0 {
		c.parts = append(c.parts, new([chunkLength]T))
	}
	added := c.at(c.length)
	*added = v
	c.length++
	return added
}

func (c *chunks[T]) at(i int) *T { return &c.parts[uint(i)/chunkLength][uint(i)%chunkLength] }
