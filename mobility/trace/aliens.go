package trace

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// chooseAliens returns, by traced user, whether Settings.Aliens says that he is no subscriber.
// A value is an id if there is such an id. Otherwise it is a share, a table, or ids with commas.
func (im *importer) chooseAliens() ([]bool, error) {
	aliens := make([]bool, len(im.homes))
	mark := func(id string) bool {
		user, ok := im.Users.Find(id)
		if ok = ok && int(user) < len(aliens); ok {
			aliens[user] = true
		}
		return ok
	}
	for _, value := range im.settings.Aliens {
		if mark(value) {
			continue
		}
		if share, ok := parseShare(value); ok {
			if !(share >= 0 && share <= 1) || len(im.settings.Aliens) > 1 {
				return nil, fmt.Errorf("--aliens is %q: a share lies between 0%% and 100%%, and is given once", value)
			}
			im.drawAliens(aliens, share)
		} else if _, err := os.Stat(value); err == nil {
			if err := im.readAliens(value, mark); err != nil {
				return nil, err
			}
		} else {
			for id := range strings.SplitSeq(value, ",") {
				if !mark(strings.TrimSpace(id)) {
					return nil, fmt.Errorf("--aliens: %q is no user of the trace, no file, and no share such as 30%%", id)
				}
			}
		}
	}
	return aliens, nil
}

// parseShare reads 30% or 0.3. A whole number without a percent sign could be an id, and is no share.
func parseShare(text string) (float64, bool) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, ok := table.ParseFloat([]byte(strings.TrimSpace(number)))
	if percent {
		return share / 100, ok
	}
	return share, ok && strings.Contains(number, ".")
}

// drawAliens marks residents until that share of all the traced users are Aliens, those without a home
// included. Each user's lot comes from the seed and his id alone, so a larger share only adds to the Aliens.
func (im *importer) drawAliens(aliens []bool, share float64) {
	var residents []int
	lots := make([][sha256.Size]byte, len(aliens))
	for user, home := range im.homes {
		if home != noHome {
			residents, lots[user] = append(residents, user), sha256.Sum256(fmt.Appendf(nil, "%d %s", *cmp.Or(im.settings.Seed, new(uint64(1))), im.Users.IDs[user]))
		}
	}
	slices.SortFunc(residents, func(a, b int) int { return bytes.Compare(lots[a][:], lots[b][:]) })
	wanted, homeless := int(math.Round(share*float64(len(aliens)))), len(aliens)-len(residents)
	if homeless > wanted {
		im.Warnf("%d of the %d users have no home, and so are Aliens: that is more than --aliens asks for", homeless, len(aliens))
	}
	for _, user := range residents[:max(wanted-homeless, 0)] {
		aliens[user] = true
	}
}

// readAliens reads a table that has a column of users.
func (im *importer) readAliens(path string, mark func(id string) bool) error {
	user := table.Column{Name: "user", Synonyms: slices.Concat([]string{"alien"}, source.Columns[source.User].Synonyms), Required: true}
	rows, err := table.Open(path, table.Settings{Encoding: im.settings.Encoding, Columns: []table.Column{user}})
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		if !mark(rows.Text(0)) {
			err = rows.Errorf("%q is no user of the trace", rows.Text(0))
		}
	}
	return cmp.Or(err, im.closeSideTable(path, rows))
}
