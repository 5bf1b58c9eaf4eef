// How plans look. The colours are Okabe and Ito's, which the colour-blind can tell apart, and APs differ in shape too.

/** @import {Plan} from "./data.js" */
import { svg } from "./dom.js";
import { amount, percent } from "./format.js";

export const INK = "#1c2430";
export const GROUND = "#f7f8fa";
export const NEUTRAL = "#7d8896";

/** @typedef {"circle" | "diamond" | "square" | "ring"} Shape a ring is a closed AP */
/** @typedef {{name: string, colour: string, area: string, shape: Shape}} Look area is the colour for large patches */

/**
 * Returns a look for each plan, and last that of the operator's APs.
 * @param {Plan[]} plans
 * @returns {Look[]}
 */
export function looksOf(plans) {
  const grey = "#454d59";
  const colours = ["#0072b2", "#e69f00", grey, "#cc79a7", "#56b4e9", "#d55e00"];
  /** @type {Look[]} */
  const looks = plans.map(({ name, opens, pays }, i) => ({
    name: name[0].toUpperCase() + name.slice(1),
    colour: colours[i % colours.length],
    area: colours[i % colours.length].replace(grey, "#cdd2d9"),
    shape: !opens ? "ring" : pays ? "diamond" : "circle",
  }));
  return [...looks, { name: "Operator", colour: "#009e73", area: "#009e73", shape: "square" }];
}

/**
 * Says what a plan gets and gives.
 * @param {Plan} plan
 */
export function termsOf({ opens, pays, share, fee }) {
  return [
    opens ? "shares his AP" : "shares no AP",
    pays ? "pays to roam" : "roams free",
    share > 0 && `gets ${percent(share)} of what his guests pay`,
    fee !== 0 && `pays the operator ${amount(fee)} per slot`,
  ]
    .filter(Boolean)
    .join(", ");
}

/**
 * Adds a shape to a path. Every shape has the area of the circle of that radius.
 * @param {CanvasPath} path
 * @param {Shape} shape
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function outline(path, shape, x, y, radius) {
  if (shape === "square") {
    const half = 0.886 * radius;
    path.rect(x - half, y - half, 2 * half, 2 * half);
  } else if (shape === "diamond") {
    const reach = 1.253 * radius;
    path.moveTo(x, y - reach);
    path.lineTo(x + reach, y);
    path.lineTo(x, y + reach);
    path.lineTo(x - reach, y);
    path.closePath();
  } else {
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/**
 * Returns a small picture to stand before a name: an AP's shape, a user's dot, the cross of one who is turned away, or a patch.
 * @param {string} colour
 * @param {Shape | "dot" | "cross" | "patch"} shape
 */
export function mark(colour, shape) {
  /** @param {number} r */
  const circle = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const d = {
    circle: circle(5.5),
    ring: circle(4.8),
    dot: circle(3.3),
    diamond: "M0-6.5L6.5 0L0 6.5L-6.5 0z",
    square: "M-5-5h10v10h-10z",
    patch: "M-6-4h12v8h-12z",
    cross: "M-3-3l6 6M3-3l-6 6",
  }[shape];
  const hollow = shape === "ring" || shape === "cross";
  const path = svg("path", { d, fill: hollow ? "none" : colour, stroke: hollow ? colour : "none", "stroke-width": 1.5 });
  return svg("svg", { class: "mark", viewBox: "-6.5 -6.5 13 13", "aria-hidden": "true" }, path);
}
