package scenario

import (
	"strings"
	"testing"
)

const grouped = `price: 9
cohorts: [{id: s, kind: subscriber, count: 5, rho: 1, roaming: 0.5}]
aps: [{id: "007"}]
price_groups:
  - {id: low, price: 1, aps: [s1, s2, s3]}
  - {id: high, price: 2, aps: [s4, "007"]}
`

func TestPriceGroupsAreChangedAsOneAndSurviveSaving(t *testing.T) {
	s := loadText(t, grouped)
	wantEqual(t, "prices", s.Tariff.Prices, []float64{1, 1, 1, 2, 9, 2})
	s = mustWith(t, s, "price_groups.high.price=5", "prices.s1=7")
	wantEqual(t, "changed prices", s.Tariff.Prices, []float64{7, 1, 1, 5, 9, 5})
	again := saved(t, s)
	wantEqual(t, "saved prices", again.Tariff.Prices, s.Tariff.Prices)
	wantEqual(t, "saved groups", again.PriceGroups, []PriceGroup{{"low", []int{0, 1, 2}}, {"high", []int{3, 5}}})
	wantEqual(t, "changed again", mustWith(t, again, "price_groups.low.price=3").Tariff.Prices, []float64{7, 3, 3, 5, 9, 5})
}

func TestBadPriceGroupsNameTheirLine(t *testing.T) {
	for _, c := range [][3]string{
		{"s4", "s2", `in the price group "low" already`}, {"s4", "s9", "s9"}, {"s4", "[s4]", "not the id of an AP"},
		{"high", "low", "two price groups"}, {"price: 2", "price: -2", "price"}, {`[s4, "007"]`, "[]", "no AP"}, {"price: 2, ", "", "price"},
	} {
		_, err := Load(folder(t, "scenario.yaml", strings.Replace(grouped, c[0], c[1], 1)))
		wantFault(t, err, "scenario.yaml", 6, c[2])
	}
	s := loadText(t, grouped)
	s.PriceGroups = []PriceGroup{{"far", []int{6}}}
	if _, err := s.Network(); err == nil {
		t.Error("a group with an AP that does not exist was accepted")
	}
}
