// Where everything is on the screen: the APs with their sizes, and the users on their way from one slot to the next.

/** @import {Camera} from "./camera.js" */
/** @import {RoundMoment} from "./moment.js" */
/** @import {Player, Subject} from "./player.js" */
import { NONE, peak, SlotMoment } from "./moment.js";

/**
 * @param {number} x
 * @param {number} low
 * @param {number} high
 */
function clamp(x, low, high) {
  return Math.max(low, Math.min(x, high));
}

export class Scene {
  /**
   * @param {Player} player
   * @param {Camera} camera
   */
  constructor(player, camera) {
    const { aps, users } = player.recording;
    this.player = player;
    this.camera = camera;
    /** The moment that is shown, and the one that the picture comes from. */
    this.now = player.moment;
    this.before = player.moment;
    /** By user: his place in the rings around his AP, in those two moments. */
    this.seat = this.#seats(undefined);
    this.seatBefore = this.seat;
    /** @type {Map<string, number>} */
    this.tops = new Map();
    this.ap = { x: new Float32Array(aps), y: new Float32Array(aps), radius: new Float32Array(aps) };
    /** A user's size is from 0, when he is out of sight, to 1. */
    this.user = { x: new Float32Array(users), y: new Float32Array(users), size: new Float32Array(users) };
    /** In pixels: between neighbours, and the radii of an idle AP, of the busiest, and of a user. */
    this.apart = 1;
    this.least = 1;
    this.most = 1;
    this.dot = 1;
  }

  /** Takes up the player's moment, and reports whether the picture should glide there. */
  follow() {
    const [before, now] = [this.now, this.player.moment];
    const sameFilm = before instanceof SlotMoment && now instanceof SlotMoment && before.reel === now.reel;
    const glides = sameFilm ? Math.abs(before.slot - now.slot) === 1 : !(before instanceof SlotMoment || now instanceof SlotMoment);
    this.now = now;
    this.before = glides ? before : now;
    const seat = this.#seats(sameFilm && glides ? before : undefined);
    this.seatBefore = glides ? this.seat : seat;
    this.seat = seat;
    return glides;
  }

  /**
   * Seats the visitors of each AP. One who stays keeps his seat, so that only those move who really do.
   * @param {SlotMoment | undefined} before
   * @returns {Int32Array}
   */
  #seats(before) {
    const { now } = this;
    const { users, aps, owner } = now.recording;
    const seats = new Int32Array(users).fill(NONE);
    if (!(now instanceof SlotMoment)) return seats;
    const taken = new Set();
    for (let user = 0; before && user < users; user++) {
      const [ap, seat] = [now.place[user], this.seat[user]];
      // A seat far beyond the crowd would leave him floating.
      if (seat !== NONE && ap === before.place[user] && seat < now.guests[ap] + now.refused[ap] + 3) {
        seats[user] = seat;
        taken.add(seat * aps + ap);
      }
    }
    const next = new Int32Array(aps);
    for (let user = 0; user < users; user++) {
      const ap = now.place[user];
      if (ap === NONE || owner[ap] === user || seats[user] !== NONE) continue;
      while (taken.has(next[ap] * aps + ap)) next[ap]++;
      seats[user] = next[ap]++;
    }
    return seats;
  }

  /** The value of the largest AP. It is the same throughout a scale, so that sizes can be compared over time. */
  get top() {
    const { scale, measure, data, recording } = this.player;
    const key = scale + measure;
    if (!this.tops.has(key)) {
      let top = peak(data.frames[measure]);
      const looks = clamp(Math.floor(300_000 / recording.users / data.films.length), 1, 400); // a sample, which is quick
      for (let reel = 0; scale === "slots" && reel < data.films.length; reel++) {
        const { slots } = data.films[reel];
        for (let slot = 0; slot < slots; slot += Math.ceil(slots / looks)) {
          top = Math.max(top, peak(new SlotMoment(recording, reel, slot)[measure]));
        }
      }
      this.tops.set(key, top || 1);
    }
    return this.tops.get(key) ?? 1;
  }

  /**
   * Returns the radius of an AP, whose area grows in step with its value.
   * @param {number} share of the top value
   */
  radiusOf(share) {
    return Math.sqrt(this.least ** 2 + (this.most ** 2 - this.least ** 2) * share);
  }

  /**
   * Works out all pixels.
   * @param {number} t how far the picture has come from the moment before, from 0 to 1
   */
  arrange(t) {
    const { camera, player, now, before, ap, top } = this;
    const { users, aps } = player.recording;
    this.apart = camera.scale * camera.spacing;
    const few = aps <= 500;
    this.least = clamp((player.data.aps.metres ? 0.13 : 0.17) * this.apart, few ? 3 : 1.2, aps <= 10 ? 16 : 11);
    this.most = this.least * (this.apart < 40 && player.data.aps.metres ? 4 : few ? 2.3 : 3.2);
    this.dot = clamp(0.06 * this.apart, users <= 1000 ? 2.4 : 0.6, users <= 30 ? 8 : 5);
    camera.project(player.data.aps, ap.x, ap.y);
    const [from, to] = [before[player.measure], now[player.measure]];
    for (let k = 0; k < aps; k++) ap.radius[k] = this.radiusOf((from[k] + t * (to[k] - from[k])) / top);
    if (now instanceof SlotMoment && before instanceof SlotMoment) this.#walk(before, now, t);
    else this.user.size.fill(0);
  }

  /**
   * @param {SlotMoment} before
   * @param {SlotMoment} now
   * @param {number} t
   */
  #walk(before, now, t) {
    const { x, y, size } = this.user;
    for (let user = 0; user < size.length; user++) {
      const from = before.place[user];
      const to = now.place[user];
      size[user] = (from === NONE ? 0 : 1 - t) + (to === NONE ? 0 : t);
      if (size[user] === 0) continue;
      if (to !== NONE) this.#stand(user, now, to, this.seat[user]);
      if (from === NONE || t === 1) continue;
      const endX = x[user];
      const endY = y[user];
      this.#stand(user, before, from, this.seatBefore[user]);
      if (to === NONE) continue;
      x[user] += t * (endX - x[user]);
      y[user] += t * (endY - y[user]);
    }
  }

  /**
   * Puts a user on his seat at an AP, or without one in its middle.
   * @param {number} user
   * @param {RoundMoment} moment
   * @param {number} ap
   * @param {number} seat
   */
  #stand(user, moment, ap, seat) {
    const pitch = 2.25 * this.dot;
    let radius = 0;
    let angle = 0;
    if (seat !== NONE) {
      const pointed = this.player.looks[moment.look[ap]].shape !== "circle";
      radius = this.ap.radius[ap] * (pointed ? 1.2 : 1) + 1.3 * this.dot;
      for (angle = (seat * pitch) / radius; angle > 2 * Math.PI - pitch / radius; radius += pitch) {
        const ring = Math.floor((2 * Math.PI * radius) / pitch);
        angle = Math.max((angle * radius) / pitch - ring, 0) * (pitch / (radius + pitch));
      }
    }
    this.user.x[user] = this.ap.x[ap] + radius * Math.sin(angle);
    this.user.y[user] = this.ap.y[ap] - radius * Math.cos(angle);
  }

  /**
   * Returns about how many pixels the visitors take up below an AP. Their rings fill from the top.
   * @param {number} ap
   */
  crowdBelow(ap) {
    const { now, dot } = this;
    if (!(now instanceof SlotMoment)) return 0;
    const rings = ((now.guests[ap] + now.refused[ap]) * 2.25 * dot) / (2 * Math.PI * (this.ap.radius[ap] + 2 * dot));
    return Math.min(Math.floor(rings + 0.62), 3) * 2.25 * dot;
  }

  /**
   * Returns what is at a pixel, or near enough for a finger. An owner at home counts as his AP.
   * @param {number} x
   * @param {number} y
   * @returns {Subject | undefined}
   */
  pick(x, y) {
    const { ap, user } = this;
    let gap = 8;
    /** @type {Subject | undefined} */
    let found;
    for (let index = 0; index < ap.x.length; index++) {
      // Of APs that overlap, the one whose middle is nearest for its size wins.
      const distance = Math.hypot(ap.x[index] - x, ap.y[index] - y);
      const off = distance < ap.radius[index] ? distance / ap.radius[index] - 1 : distance - ap.radius[index];
      if (off < gap) [gap, found] = [off, { kind: "ap", index }];
    }
    for (let index = 0; this.dot > 1.5 && index < user.x.length; index++) {
      if (user.size[index] < 0.5 || this.seat[index] === NONE) continue;
      const off = Math.hypot(user.x[index] - x, user.y[index] - y) - this.dot;
      if (off < gap) [gap, found] = [off, { kind: "user", index }];
    }
    return found;
  }
}
