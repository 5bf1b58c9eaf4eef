// The map: its canvas, and what the mouse and fingers do to it.

/** @import {Player, Subject} from "./player.js" */
import { Camera } from "./camera.js";
import { byId, fill, html, typed } from "./dom.js";
import { amount } from "./format.js";
import { showRuler, showSizes } from "./legend.js";
import { NONE, SlotMoment } from "./moment.js";
import { Painter } from "./paint.js";
import { Scene } from "./scene.js";

export const ZOOM_STEP = 1.6;

export class MapView {
  /**
   * @param {Player} player
   * @param {() => void} redraw asks for a call of draw
   */
  constructor(player, redraw) {
    this.player = player;
    this.redraw = redraw;
    this.canvas = typed("map", HTMLCanvasElement);
    const pen = this.canvas.getContext("2d", { alpha: false });
    if (!pen) throw new Error("this browser cannot draw on a canvas");
    this.camera = new Camera(player.data.aps);
    this.scene = new Scene(player, this.camera);
    this.painter = new Painter(pen, this.scene);
    this.calm = matchMedia("(prefers-reduced-motion: reduce)");
    /** When the present glide began and how long it takes, in milliseconds. */
    this.glide = { start: 0, length: 0 };
    /** What the ruler and the key of sizes were last drawn for. */
    this.keyed = "";
    new ResizeObserver(redraw).observe(this.canvas);
    this.#listen();
    byId("zoom-in").onclick = () => this.move((camera) => camera.zoomBy(ZOOM_STEP));
    byId("zoom-out").onclick = () => this.move((camera) => camera.zoomBy(1 / ZOOM_STEP));
    byId("fit").onclick = () => this.move((camera) => camera.fit());
  }

  /** @param {(camera: Camera) => void} change */
  move(change) {
    change(this.camera);
    byId("tip").hidden = true;
    this.redraw();
  }

  /**
   * Selects an AP or a user, and brings it into the window.
   * @param {Subject} subject
   */
  reveal(subject) {
    const { moment, recording, data } = this.player;
    const here = subject.kind === "ap" ? subject.index : moment instanceof SlotMoment ? moment.place[subject.index] : NONE;
    const ap = here === NONE ? recording.home(subject.index) : here;
    if (ap !== NONE) this.camera.reveal(data.aps.x[ap], data.aps.y[ap]);
    this.player.select(subject);
  }

  /**
   * Draws the map, and reports whether it is still in motion.
   * @param {number} time in milliseconds
   */
  draw(time) {
    const { player, scene, camera, canvas } = this;
    if (scene.now !== player.moment) {
      const step = player.playing ? 850 / player.speed[player.scale] : 350;
      const glides = scene.follow() && !this.calm.matches && step > 40; // a shorter glide has no frame in between
      this.glide = { start: time, length: glides ? Math.min(step, 700) : 0 };
      byId("tip").hidden = true;
    }
    camera.width = canvas.clientWidth;
    camera.height = canvas.clientHeight;
    const [width, height] = [camera.width, camera.height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.painter.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    const t = time >= this.glide.start + this.glide.length ? 1 : (time - this.glide.start) / this.glide.length;
    scene.arrange(t * t * (3 - 2 * t));
    this.painter.paint();
    const keyed = [camera.scale, player.scale, player.measure].join();
    if (keyed !== this.keyed) {
      this.keyed = keyed;
      showRuler(player.data, camera.scale);
      showSizes(scene);
    }
    return t < 1;
  }

  #listen() {
    const { canvas, player, scene } = this;
    /** @type {Map<number, {x: number, y: number}>} the pointers that are down */
    const held = new Map();
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      travelled = held.size === 0 ? 0 : Infinity;
      held.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    };
    canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
      const last = held.get(pointerId);
      if (!last) return this.#hover(x, y);
      held.set(pointerId, { x, y });
      travelled += Math.hypot(x - last.x, y - last.y);
      const other = [...held].find(([id]) => id !== pointerId)?.[1];
      this.move((camera) => {
        if (!other) return camera.pan(x - last.x, y - last.y);
        const [now, before] = [Math.hypot(x - other.x, y - other.y), Math.hypot(last.x - other.x, last.y - other.y)];
        if (before > 0) camera.zoomBy(now / before, other.x, other.y);
      });
    };
    canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
      if (held.delete(pointerId) && travelled < 6) player.select(scene.pick(offsetX, offsetY));
    };
    canvas.onpointercancel = ({ pointerId }) => held.delete(pointerId);
    canvas.onpointerleave = () => {
      byId("tip").hidden = true;
    };
    /** @param {WheelEvent} event */
    const wheel = (event) => {
      // In a notebook the wheel scrolls past the map, until the reader has clicked on it.
      if (window.self !== window.top && !document.hasFocus() && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.move((camera) => camera.zoomBy(Math.exp(-pixels / 400), event.offsetX, event.offsetY));
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
  }

  /**
   * Names what is under the mouse.
   * @param {number} x
   * @param {number} y
   */
  #hover(x, y) {
    const { player, camera } = this;
    const { data, moment, looks } = player;
    const [subject, tip] = [this.scene.pick(x, y), byId("tip")];
    tip.hidden = !subject;
    this.canvas.style.cursor = subject ? "pointer" : "";
    if (!subject) return;
    const { kind, index } = subject;
    const text =
      kind === "user"
        ? player.planName(index)
        : `${looks[moment.look[index]].name}; guests ${amount(moment.guests[index])}, payments ${amount(moment.payments[index])}`;
    fill(tip, [html("b", {}, (kind === "ap" ? data.aps : data.users).ids[index]), html("div", {}, text)]);
    const across = x < camera.width / 2 ? `left:${x + 14}px` : `right:${camera.width - x + 14}px`;
    tip.style.cssText = `${across};${y < camera.height / 2 ? `top:${y + 10}px` : `bottom:${camera.height - y + 10}px`}`;
  }
}
