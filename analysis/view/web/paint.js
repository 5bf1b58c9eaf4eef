// Draws a scene on the canvas.

/** @import {Scene} from "./scene.js" */
import { NONE, SlotMoment } from "./moment.js";
import { GROUND, INK, outline } from "./style.js";

/** Below this radius in pixels no shape can be made out, and a square is many times quicker to draw. */
const SPECK = 1.8;

/** With more lines than this, a map is a ball of wool. */
const MOST_LINES = 150;

export class Painter {
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Scene} scene
   */
  constructor(pen, scene) {
    const { aps, data } = scene.player.recording;
    this.pen = pen;
    this.scene = scene;
    const load = new Float64Array(aps);
    data.frames.guests.forEach((guests, i) => {
      load[i % aps] += guests;
    });
    /** The APs from the busiest down, which is the order in which they get labels. */
    this.order = Int32Array.from(load.keys()).sort((a, b) => load[b] - load[a]);
  }

  paint() {
    const { pen } = this;
    const { camera, now } = this.scene;
    pen.fillStyle = GROUND;
    pen.fillRect(0, 0, camera.width, camera.height);
    if (now instanceof SlotMoment) this.#lines(now);
    this.#aps();
    if (now instanceof SlotMoment) this.#users(now);
    this.#selection();
    this.#labels();
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} radius
   */
  #seen(x, y, radius) {
    const { width, height } = this.scene.camera;
    return x > -2 * radius && y > -2 * radius && x < width + 2 * radius && y < height + 2 * radius;
  }

  /**
   * Draws the selected user's way through the day, or else the moves that led to this slot.
   * @param {SlotMoment} now
   */
  #lines(now) {
    const { pen } = this;
    const { ap, player } = this.scene;
    const { selected, looks } = player;
    /** @type {[user: number, from: number, to: number][]} */
    const moves = [];
    if (selected?.kind === "user") {
      const [first, end] = now.day();
      for (let slot = first, from = NONE; slot < end; slot++) {
        const to = now.placeIn(selected.index, slot);
        if (to !== NONE && from !== NONE && to !== from) moves.push([selected.index, from, to]);
        if (to !== NONE) from = to;
      }
    } else {
      for (let user = 0; now.slot > 0 && user < now.place.length && moves.length <= MOST_LINES; user++) {
        const [from, to] = [now.placeIn(user, now.slot - 1), now.place[user]];
        if (from !== NONE && to !== NONE && from !== to && (!selected || selected.index === to)) moves.push([user, from, to]);
      }
      if (moves.length > MOST_LINES) return;
    }
    pen.lineWidth = Math.max(1.2, this.scene.dot / 3);
    pen.globalAlpha = moves.length > 40 ? 0.18 : 0.35;
    for (const [user, from, to] of moves) {
      pen.strokeStyle = looks[now.plan[user]].colour;
      pen.beginPath();
      pen.moveTo(ap.x[from], ap.y[from]);
      pen.lineTo(ap.x[to], ap.y[to]);
      pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  #aps() {
    const { pen } = this;
    const { ap, now, player, least } = this.scene;
    // Closed APs go first, then the operator's, so that those of the members lie on top.
    const layers = [...player.looks.entries()].reverse().sort(([, a], [, b]) => Number(b.shape === "ring") - Number(a.shape === "ring"));
    for (const [look, { colour, area, shape }] of layers) {
      const closed = shape === "ring";
      pen.fillStyle = closed ? (least < SPECK ? area : "#fff") : colour;
      pen.strokeStyle = closed ? colour : "#fff";
      pen.lineWidth = Math.min(least / (closed ? 4 : 3), 1.5);
      for (const k of this.order) {
        const r = ap.radius[k];
        if (now.look[k] !== look || !this.#seen(ap.x[k], ap.y[k], r)) continue;
        if (r < SPECK) {
          pen.fillRect(ap.x[k] - 0.886 * r, ap.y[k] - 0.886 * r, 1.772 * r, 1.772 * r);
          continue;
        }
        pen.beginPath();
        outline(pen, shape, ap.x[k], ap.y[k], r);
        pen.fill();
        if (least >= SPECK && (closed || player.data.aps.metres)) pen.stroke();
      }
    }
  }

  /** @param {SlotMoment} now */
  #users(now) {
    const { pen } = this;
    const { user, dot, player, seat, seatBefore } = this.scene;
    for (let plan = 0; plan < player.data.plans.length; plan++) {
      const { colour } = player.looks[plan];
      pen.fillStyle = colour;
      pen.lineWidth = dot / 3;
      for (let u = 0; u < user.size.length; u++) {
        const x = user.x[u];
        const y = user.y[u];
        const r = dot * user.size[u];
        if (r === 0 || now.plan[u] !== plan || !this.#seen(x, y, r)) continue;
        if (dot < SPECK) {
          if (seat[u] !== NONE || seatBefore[u] !== NONE) pen.fillRect(x - r, y - r, 2 * r, 2 * r); // at home he would not show
          continue;
        }
        const doing = now.doing(u, now.place[u]);
        pen.beginPath();
        if (doing === "refused") {
          for (const side of [-0.7 * r, 0.7 * r]) {
            pen.moveTo(x - 0.7 * r, y - side);
            pen.lineTo(x + 0.7 * r, y + side);
          }
        } else {
          pen.arc(x, y, doing === "home" ? 0.75 * r : r, 0, 2 * Math.PI);
          pen.fill();
        }
        pen.strokeStyle = doing === "refused" ? colour : "#fff";
        pen.stroke();
      }
    }
  }

  /** Names as many APs as there is room for. */
  #labels() {
    const { pen } = this;
    const { ap, apart, dot, player, camera } = this.scene;
    const most = apart > 60 || player.recording.aps <= 30 ? 80 : apart > 12 ? 10 : 0;
    /** @type {{x: number, y: number, half: number}[]} */
    const placed = [];
    pen.font = `${apart > 150 ? 15 : 11}px ${getComputedStyle(document.body).fontFamily}`;
    pen.textAlign = "center";
    pen.textBaseline = "top";
    pen.lineJoin = "round";
    pen.lineWidth = 3;
    pen.strokeStyle = GROUND;
    pen.fillStyle = INK;
    for (let i = 0, tries = 0; i < this.order.length && placed.length < most && tries < 3 * most; i++) {
      const k = this.order[i];
      const [x, y] = [ap.x[k], ap.y[k] + 1.25 * ap.radius[k] + 2 + this.scene.crowdBelow(k)];
      if (!this.#seen(x, y, 0)) continue;
      tries++;
      const letters = [...player.data.aps.ids[k]];
      const text = letters.length > 22 ? `${letters.slice(0, 20).join("")}…` : letters.join("");
      const half = pen.measureText(text).width / 2 + 3;
      // Whether it fits is judged at the AP's middle, so that labels do not flicker as sizes change.
      if (placed.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - ap.y[k]) < 16 + 4 * dot)) continue;
      placed.push({ x, y: ap.y[k], half });
      const inside = Math.max(half, Math.min(x, camera.width - half));
      pen.strokeText(text, inside, y);
      pen.fillText(text, inside, y);
    }
  }

  #selection() {
    const { pen } = this;
    const { ap, user, dot, player } = this.scene;
    const { selected, recording } = player;
    if (!selected) return;
    const { kind, index } = selected;
    const own = kind === "ap" ? index : recording.home(index);
    const rings = [];
    if (own !== NONE) rings.push({ x: ap.x[own], y: ap.y[own], r: 1.25 * ap.radius[own] + 3 * dot + 3, dash: kind === "ap" ? [] : [4, 4] });
    if (kind === "user" && user.size[index] > 0) rings.push({ x: user.x[index], y: user.y[index], r: dot + 5, dash: [] });
    pen.strokeStyle = INK;
    pen.lineWidth = 2;
    for (const { x, y, r, dash } of rings) {
      pen.setLineDash(dash);
      pen.beginPath();
      pen.arc(x, y, r, 0, 2 * Math.PI);
      pen.stroke();
    }
    pen.setLineDash([]);
  }
}
