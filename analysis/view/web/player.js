// The state of the page: the moment that it shows, and what is selected. Every other part draws from here.

/** @import {Recording} from "./moment.js" */
import { largest, RoundMoment, SlotMoment, sum } from "./moment.js";
import { looksOf, termsOf } from "./style.js";

/** @typedef {"slots" | "rounds"} Scale */
/** @typedef {{kind: "ap" | "user", index: number}} Subject */

/** Steps per second. */
export const SPEEDS = [0.5, 1, 2, 4, 8, 16, 32, 64, 128];

export class Player {
  /** @param {Recording} recording */
  constructor(recording) {
    const { data } = recording;
    this.recording = recording;
    this.data = data;
    this.looks = looksOf(data.plans);
    /** @type {Scale} */
    this.scale = data.learning && recording.rounds > 1 ? "rounds" : "slots";
    this.reel = 0;
    /** On each scale: the slot of the film, and the frame. */
    this.position = { slots: this.#openingSlot(), rounds: 0 };
    this.speed = { slots: data.films[0].clock ? 4 : 1, rounds: recording.rounds > 30 ? 8 : 2 };
    this.playing = false;
    /** @type {"guests" | "payments"} what the size of an AP shows */
    this.measure = "guests";
    /** @type {Subject | undefined} */
    this.selected = undefined;
    /** Steps that playing owes, in parts of a step. */
    this.due = 0;
    /** Is called after every change. */
    this.onChange = () => {};
    /** @type {RoundMoment | SlotMoment} */
    this.moment = this.#look();
  }

  /** A trace starts at night, when little is to be seen. So the page opens at the first day's busiest slot. */
  #openingSlot() {
    const { clock, guests } = this.data.films[0];
    if (!clock) return 0;
    const load = Array.from({ length: clock.day.lastIndexOf(0) + 1 }, (_, slot) => sum(guests.map((plan) => plan[slot])));
    return largest(load, 1)[0] ?? 0;
  }

  #look() {
    if (this.scale === "rounds") return new RoundMoment(this.recording, this.position.rounds);
    this.position.slots = Math.min(this.position.slots, this.steps - 1);
    return new SlotMoment(this.recording, this.reel, this.position.slots);
  }

  #moved() {
    this.moment = this.#look();
    this.position.rounds = this.moment.frame;
    this.onChange();
  }

  get steps() {
    return this.scale === "slots" ? this.data.films[this.reel].slots : this.data.frames.rounds.length;
  }

  get step() {
    return this.position[this.scale];
  }

  /** @param {number} step */
  seek(step) {
    const within = Math.max(0, Math.min(step, this.steps - 1));
    if (within === this.step) return;
    this.position[this.scale] = within;
    this.#moved();
  }

  /**
   * Goes to the nearest round that the present scale has.
   * @param {number} round
   */
  seekRound(round) {
    const rounds = this.scale === "slots" ? this.data.films.map((film) => film.round) : [...this.data.frames.rounds];
    const nearest = rounds.reduce((best, r, i) => (Math.abs(r - round) < Math.abs(rounds[best] - round) ? i : best), 0);
    if (this.scale === "slots") this.reel = nearest;
    else this.position.rounds = nearest;
    this.#moved();
  }

  /** @param {Scale} scale */
  setScale(scale) {
    this.scale = scale;
    this.playing = false;
    this.seekRound(this.moment.round);
  }

  /** @param {boolean} playing */
  play(playing) {
    if (playing && this.step === this.steps - 1) this.seek(0);
    this.playing = playing && this.steps > 1;
    this.due = 0.8; // so that the first step comes soon
    this.onChange();
  }

  /**
   * Pauses, and moves by some steps.
   * @param {number} steps
   */
  nudge(steps) {
    this.play(false);
    this.seek(this.step + steps);
  }

  /**
   * Lets time pass while it plays.
   * @param {number} seconds
   */
  advance(seconds) {
    this.due += seconds * this.speed[this.scale];
    const steps = Math.floor(this.due);
    this.due -= steps;
    this.seek(this.step + steps);
    if (this.step === this.steps - 1) this.play(false);
  }

  /** @param {number} speed */
  setSpeed(speed) {
    this.speed[this.scale] = speed;
    this.onChange();
  }

  /** @param {Subject | undefined} subject */
  select(subject) {
    this.selected = subject;
    this.onChange();
  }

  /**
   * Says what a user's plan gets and gives him.
   * @param {number} user
   */
  termsOf(user) {
    const { plans, frames } = this.data;
    return termsOf({ ...plans[this.moment.plan[user]], fee: frames.fee[this.moment.frame * this.recording.users + user] });
  }

  /**
   * Returns the name of a user's plan. An Alien who holds none is just called so.
   * @param {number} user
   */
  planName(user) {
    const plan = this.moment.plan[user];
    const { opens, pays } = this.data.plans[plan];
    return this.recording.home(user) < 0 && !opens && pays ? "Alien" : this.looks[plan].name;
  }
}
