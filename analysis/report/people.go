package report

import (
	"github.com/wcnsim/wcnsim/mobility/trace"
	"github.com/wcnsim/wcnsim/operator/network"
)

// This file keeps the owners whom an import added out of a page's figures about users.

// leaveOut notes that the network has that many added owners, who may be none. It comes before the page's figures.
func (p *page) leaveOut(added int) {
	if p.added = added; added > 0 {
		p.notify(caution, "Added owners.", "The import added "+counted(added, "owner")+", who never leave home and are no real people. "+
			"Figures about users leave them out unless they say otherwise. Their APs count toward revenue, less their share. "+
			"An import with --homes residents adds none.")
	}
}

// traced qualifies a noun such as "subscribers" if the page leaves some out.
func (p *page) traced(noun string) string {
	if p.added == 0 {
		return noun
	}
	return "traced " + noun
}

// payoffName names the users' total payoff.
func (p *page) payoffName() string { return capital(p.traced("users'")) + " total payoff" }

// ownerName says whose an AP is.
func ownerName(l network.Label) string {
	if l.Owner == nil {
		return "(the operator)"
	}
	return *l.Owner
}

// operatorsAPs adds the APs that no subscriber owns to a count of users.
func operatorsAPs(n int) string {
	if n == 0 {
		return ""
	}
	return ", with " + counted(n, "AP") + " of the operator's"
}

// cautionOfOldTotals warns of a document of release 0.1.0 whose totals mix added owners with real
// people. Such a document does not mark them, but their names give them away.
func (p *page) cautionOfOldTotals(users, aps []string) {
	added := 0
	for k, ap := range aps[:min(len(aps), len(users))] {
		if trace.NamesAddedOwner(users[k], ap) {
			added++
		}
	}
	if added > 0 && p.added == 0 {
		p.notify(caution, "Added owners.", "The totals below include "+counted(added, "owner")+" whom the import added, and who are no real people. "+
			"Run the command again to get the traced users apart.")
	}
}
