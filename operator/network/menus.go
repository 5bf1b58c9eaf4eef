package network

// Profile holds every user's probability of each plan of his Menu but the last, which has the rest.
// It begins with each subscriber's probability α of being a Bill, and in the paper's model that is all of it.
// Read a user's part with [Menus.Chances], and write it with [Menus.SetChances].
//
// Other values that concern one plan of one user, such as his advantages, are laid out in the same way.
type Profile = []float64

// Menus says which plans are open to whom, and so how a Profile is laid out. A Network has its own.
type Menus struct {
	OfSubscribers, OfAliens []int // as Menu returns them
	subscribers, users      int
}

// NewMenus returns the menus of so many users, for a reader of results who has no Network.
func NewMenus(ofSubscribers, ofAliens []int, subscribers, users int) Menus {
	return Menus{ofSubscribers, ofAliens, subscribers, users}
}

// Menu returns the plans that are open to a user, as rows of the table. The last is his default: Linus for a subscriber,
// and Out for an Alien. A subscriber's first is Bill. Among plans that pay the same, a best response takes the first.
func (m *Menus) Menu(user int) []int {
	if user < m.subscribers {
		return m.OfSubscribers
	}
	return m.OfAliens
}

// MorePlans reports whether there is any choice but the paper's, between Linus and Bill.
func (m *Menus) MorePlans() bool { return len(m.OfSubscribers) > 2 || len(m.OfAliens) > 1 }

// Choosers returns how many users have a choice of plans. They are the first: the subscribers, or everyone.
func (m *Menus) Choosers() int {
	if len(m.OfAliens) > 1 {
		return m.users
	}
	return m.subscribers
}

// Choices returns the length of a Profile.
func (m *Menus) Choices() int {
	return m.subscribers*(len(m.OfSubscribers)-1) + (m.users-m.subscribers)*(len(m.OfAliens)-1)
}

// Choice returns where a Profile has the j-th plan of a user's Menu, which must not be the last.
func (m *Menus) Choice(user, j int) int {
	subscribers := m.subscribers
	if user < subscribers {
		return j*subscribers + user
	}
	return subscribers*(len(m.OfSubscribers)-1) + j*(m.users-subscribers) + user - subscribers
}

// Entries appends a user's values from a vector that is laid out as a Profile, and then 0 for his last plan.
func (m *Menus) Entries(to []float64, user int, values []float64) []float64 {
	for j := range len(m.Menu(user)) - 1 {
		to = append(to, values[m.Choice(user, j)])
	}
	return append(to, 0)
}

// Chances appends a user's probability of each plan of his Menu.
func (m *Menus) Chances(to []float64, user int, profile Profile) []float64 {
	rest := 1.0
	for j := range len(m.Menu(user)) - 1 {
		p := profile[m.Choice(user, j)]
		to, rest = append(to, p), rest-p
	}
	return append(to, max(rest, 0))
}

// SetChances gives a user a value for each plan of his Menu. The last is left out.
func (m *Menus) SetChances(profile Profile, user int, chances []float64) {
	for j, p := range chances[:len(chances)-1] {
		profile[m.Choice(user, j)] = p
	}
}
