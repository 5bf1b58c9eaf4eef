package main

import (
	"fmt"

	"github.com/wcnsim/wcnsim/operator/network"
)

// This file words the difference between the people of a trace and the owners whom its import added.

// addedNote says who the added owners are, and how to do without them. It is empty if there are none.
func addedNote(added int) string {
	if added == 0 {
		return ""
	}
	return fmt.Sprintf("The import added %s, who never leave home and are no real people. 'wcnsim trace import --homes residents' adds none.\n",
		runCount(added, "owner"))
}

func addedIn(a *network.Apart) int {
	if a == nil {
		return 0
	}
	return a.AddedOwners.Users
}

// census counts the users and the APs of a network.
func census(users, subscribers, aps, added int) string {
	text := runCount(users, "user")
	if added > 0 {
		text = runCount(users-added, "traced user") + " and " + runCount(added, "added owner")
	}
	if text += ", " + runCount(aps, "AP"); aps > subscribers {
		text += fmt.Sprintf(" (%d the operator's)", aps-subscribers)
	}
	return text
}

// traced returns a label for a figure that leaves out the added owners if there are any, and else the plain one.
func traced(added int, plain, without string) string {
	if added == 0 {
		return plain
	}
	return without
}

// kindOf words a user's kind.
func kindOf(kind string, added bool) string {
	if added {
		return "added owner"
	}
	return kind
}
