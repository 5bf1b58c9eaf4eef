// Look-ups in the recorded data. They add rows up, and work out nothing of the model.

/** @import {Column, Data, Film} from "./data.js" */

export const NONE = -1;

/** @typedef {"away" | "home" | "guest" | "refused"} Doing away is out of reach of any AP, and refused is at a closed one */

/** The data with the indexes that the page needs. */
export class Recording {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.users = data.users.ids.length;
    this.aps = data.aps.ids.length;
    this.rounds = data.totals.revenue.length;
    /** By AP: its owner, or NONE if it is the operator's. */
    this.owner = new Int32Array(this.aps).fill(NONE);
    data.users.home.forEach((home, user) => {
      if (home > 0) this.owner[home - 1] = user;
    });
    this.subscribers = this.owner.filter((user) => user !== NONE).length;
    /** By film and user: where his visits start. */
    this.starts = data.films.map((film) => {
      const starts = new Int32Array(this.users);
      for (let user = 1; user < this.users; user++) starts[user] = starts[user - 1] + film.counts[user - 1];
      return starts;
    });
  }

  /**
   * Returns a user's own AP, or NONE.
   * @param {number} user
   */
  home(user) {
    return this.data.users.home[user] - 1;
  }

  /**
   * Returns the row of a film's visits that a user makes in a slot, or NONE.
   * @param {number} film
   * @param {number} user
   * @param {number} slot
   */
  visit(film, user, slot) {
    const { script, slots } = this.data.films[film];
    const own = script[user * slots + slot];
    return own === 0 ? NONE : this.starts[film][user] + own - 1;
  }
}

/** The network in one round: its plans, and its APs' means over the slots. */
export class RoundMoment {
  /**
   * @param {Recording} recording
   * @param {number} frame
   */
  constructor(recording, frame) {
    const { data, users, aps, owner } = recording;
    this.recording = recording;
    this.frame = frame;
    this.round = data.frames.rounds[frame];
    /** By user. */
    this.plan = data.frames.plan.subarray(frame * users, (frame + 1) * users);
    /** By AP: its owner's plan, or the number of plans if it is the operator's. */
    this.look = new Uint8Array(aps);
    for (let ap = 0; ap < aps; ap++) this.look[ap] = owner[ap] === NONE ? data.plans.length : this.plan[owner[ap]];
    /** @type {Column} by AP */
    this.guests = data.frames.guests.subarray(frame * aps, (frame + 1) * aps);
    /** @type {Column} by AP */
    this.payments = data.frames.payments.subarray(frame * aps, (frame + 1) * aps);
  }

  /** @param {number} ap */
  isOpen(ap) {
    return this.recording.data.plans[this.look[ap]]?.opens ?? true;
  }

  /**
   * @param {number} user
   * @param {number} ap where he is, or NONE
   * @returns {Doing}
   */
  doing(user, ap) {
    if (ap === NONE) return "away";
    if (this.recording.owner[ap] === user) return "home";
    return this.isOpen(ap) ? "guest" : "refused";
  }
}

/** The network in one slot. */
export class SlotMoment extends RoundMoment {
  /**
   * @param {Recording} recording
   * @param {number} reel which of the films
   * @param {number} slot counted in the film
   */
  constructor(recording, reel, slot) {
    const { data, users, aps } = recording;
    super(recording, data.frames.rounds.indexOf(data.films[reel].round));
    /** @type {Film} */
    this.film = data.films[reel];
    this.reel = reel;
    this.slot = slot;
    this.guests = new Uint32Array(aps);
    this.payments = new Float32Array(aps);
    /** By AP: those who found it closed. */
    this.refused = new Uint32Array(aps);
    /** By user: his row of the film's visits, and his AP; both may be NONE. */
    this.visit = new Int32Array(users);
    this.place = new Int32Array(users);
    const { ap: where, paid } = this.film.visits;
    for (let user = 0; user < users; user++) {
      const visit = recording.visit(reel, user, slot);
      const ap = visit === NONE ? NONE : where[visit];
      this.visit[user] = visit;
      this.place[user] = ap;
      const doing = this.doing(user, ap);
      if (doing === "refused") this.refused[ap]++;
      if (doing === "guest") {
        this.guests[ap]++;
        this.payments[ap] += paid[visit];
      }
    }
  }

  /**
   * Returns a user's AP in another slot of the film, or NONE.
   * @param {number} user
   * @param {number} slot
   */
  placeIn(user, slot) {
    const visit = this.recording.visit(this.reel, user, slot);
    return visit === NONE ? NONE : this.film.visits.ap[visit];
  }

  /** Returns the first slot of this day and the one after its last. Without a clock, a day is 24 slots. */
  day() {
    const { clock, slots } = this.film;
    if (clock) return [clock.day.indexOf(clock.day[this.slot]), clock.day.lastIndexOf(clock.day[this.slot]) + 1];
    const first = this.slot - (this.slot % 24);
    return [first, Math.min(first + 24, slots)];
  }
}

/** @param {Iterable<number>} values */
export function sum(values) {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** @param {ArrayLike<number>} values */
export function peak(values) {
  let top = 0;
  for (let i = 0; i < values.length; i++) top = Math.max(top, values[i]);
  return top;
}

/**
 * Returns the indices of the n largest values above 0, the largest first.
 * @param {ArrayLike<number>} values
 * @param {number} n
 */
export function largest(values, n) {
  /** @type {number[]} */
  const best = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] <= (best.length < n ? 0 : values[best[n - 1]])) continue;
    const place = best.findIndex((other) => values[other] < values[i]);
    best.splice(place < 0 ? best.length : place, 0, i);
    best.length = Math.min(best.length, n);
  }
  return best;
}
