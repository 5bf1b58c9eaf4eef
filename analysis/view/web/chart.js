// A small chart over time, with a cursor that follows the player and can be dragged.

/** @import {Tick} from "./format.js" */
/** @import {Player} from "./player.js" */
import { html, svg } from "./dom.js";
import { amount, countTicks, roundUp, slotTicks } from "./format.js";
import { peak, SlotMoment } from "./moment.js";

/**
 * @typedef {object} Axis
 * @property {number} steps
 * @property {(most: number) => Tick[]} ticks
 * @property {() => number} at the step that the player shows
 * @property {(step: number) => void} seek
 */

/** @typedef {{element: HTMLElement, follow: () => void}} Part a piece of the page that is made once, and then follows the player */

/**
 * Returns the axis of all the rounds.
 * @param {Player} player
 * @returns {Axis}
 */
export function roundAxis(player) {
  const steps = player.recording.rounds;
  return { steps, ticks: (most) => countTicks(0, steps, most), at: () => player.moment.round, seek: (round) => player.seekRound(round) };
}

/**
 * Returns the axis of some slots of the film that plays.
 * @param {Player} player
 * @returns {Axis}
 */
export function slotAxis(player, from = 0, end = player.steps) {
  const film = player.data.films[player.reel];
  return {
    steps: end - from,
    ticks: (most) => slotTicks(film, most, from, end),
    at: () => player.position.slots - from,
    seek: (step) => player.seek(from + step),
  };
}

/**
 * Spreads values by frame over all the rounds, each holding until the next frame.
 * @param {Player} player
 * @param {(frame: number) => number} read
 */
export function byRound({ data, recording }, read) {
  const values = new Float32Array(recording.rounds);
  const { rounds } = data.frames;
  rounds.forEach((round, frame) => {
    values.fill(read(frame), round, rounds[frame + 1]);
  });
  return values;
}

/**
 * Returns the labels of an axis, but for one so near the end that it would stick out.
 * @param {Tick[]} ticks
 * @param {number} steps
 */
export function tickLabels(ticks, steps, last = 0.86) {
  return ticks.filter(({ at }) => at / steps <= last).map(({ at, label }) => html("span", { style: `left:${(100 * at) / steps}%` }, label));
}

/**
 * Gives a drawing its cursor and its labels of time.
 * @param {HTMLElement} box
 * @param {Axis} axis
 * @returns {Part}
 */
function alongAxis(box, axis) {
  const cursor = html("div", { class: "cursor" });
  box.append(cursor);
  /** @param {PointerEvent} event */
  const seek = (event) => {
    const { left, width } = box.getBoundingClientRect();
    if (event.buttons === 1) axis.seek(Math.max(0, Math.min(Math.floor(((event.clientX - left) / width) * axis.steps), axis.steps - 1)));
  };
  box.onpointerdown = seek;
  box.onpointermove = seek;
  return {
    element: html("div", {}, box, html("div", { class: "ticks" }, ...tickLabels(axis.ticks(4), axis.steps))),
    follow: () => {
      cursor.style.left = `${(100 * (axis.at() + 0.5)) / axis.steps}%`;
    },
  };
}

/**
 * Returns a chart of areas, one on top of another, headed by their sum at the cursor.
 * @param {string} title
 * @param {Axis} axis
 * @param {{values: ArrayLike<number>, colour: string}[]} layers
 * @param {(step: number) => string} [reading] what to show instead of the sum
 * @returns {Part}
 */
export function chart(title, axis, layers, reading) {
  const sums = new Float64Array(axis.steps);
  // An empty layer would tint the edge of the one below it.
  const filled = layers.filter(({ values }) => peak(values) > 0);
  const stacked = filled.map(({ values, colour }) => {
    for (let step = 0; step < sums.length; step++) sums[step] += values[step];
    return { edge: sums.slice(), colour };
  });
  const top = roundUp(peak(sums) || 1, [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]);
  const paths = stacked.reverse().map(({ edge, colour }) => {
    const steps = Array.from(edge, (value) => `V${(100 - (100 * value) / top).toFixed(1)}h1`);
    return svg("path", { d: `M0 100${steps.join("")}V100z`, fill: colour });
  });
  const drawing = svg("svg", { viewBox: `0 0 ${axis.steps} 100`, preserveAspectRatio: "none", "aria-hidden": "true" }, ...paths);
  const box = html(
    "div",
    { class: "plot" },
    drawing,
    html("span", { style: "top:0" }, amount(top)),
    html("span", { style: "top:100%" }, "0"),
  );
  const { element, follow } = alongAxis(box, axis);
  const value = html("b", {});
  return {
    element: html("figure", {}, html("figcaption", {}, html("span", { title }, title), value), element),
    follow: () => {
      follow();
      value.textContent = reading ? reading(axis.at()) : amount(sums[axis.at()]);
    },
  };
}

/**
 * Returns a band that has a colour for each step.
 * @param {Axis} axis
 * @param {(step: number) => string} colourOf
 */
export function strip(axis, colourOf) {
  /** @type {Map<string, string>} */
  const paths = new Map();
  for (let first = 0, end = 1; first < axis.steps; first = end++) {
    const colour = colourOf(first);
    while (end < axis.steps && colourOf(end) === colour) end++;
    paths.set(colour, `${paths.get(colour) ?? ""}M${first} 0H${end}V1H${first}z`);
  }
  const shapes = [...paths].map(([colour, d]) => svg("path", { d, fill: colour }));
  const drawing = svg("svg", { viewBox: `0 0 ${axis.steps} 1`, preserveAspectRatio: "none", "aria-hidden": "true" }, ...shapes);
  return alongAxis(html("div", { class: "strip" }, drawing), axis);
}

/**
 * Names the stretch of time that the player moves through, so that charts are made anew only when it changes.
 * @param {Player} player
 */
export function spanOf({ moment }) {
  return moment instanceof SlotMoment ? `film ${moment.reel}` : "rounds";
}
