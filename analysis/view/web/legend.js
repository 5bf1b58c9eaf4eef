// What the map's colours, shapes, sizes and distances mean.

/** @import {Data} from "./data.js" */
/** @import {Player} from "./player.js" */
/** @import {Scene} from "./scene.js" */
import { byId, fill, html } from "./dom.js";
import { amount, roundUp } from "./format.js";
import { NONE } from "./moment.js";
import { INK, mark, termsOf } from "./style.js";

/**
 * Lists the kinds of AP and of user that occur in some round.
 * @param {Player} player
 */
export function showKeys({ data, looks, recording, scale }) {
  const [owned, homeless] = [data.plans.map(() => false), data.plans.map(() => false)];
  data.frames.plan.forEach((plan, i) => {
    (recording.home(i % recording.users) === NONE ? homeless : owned)[plan] = true;
  });
  const [aps, users] = [[html("b", {}, "APs")], [html("b", {}, "Users")]];
  data.plans.forEach((plan, i) => {
    const { name, colour, shape } = looks[i];
    const title = `${name}: ${termsOf(plan)}`;
    if (owned[i]) aps.push(html("span", { title }, mark(colour, shape), plan.opens ? name : `${name} (closed)`));
    const holders = homeless[i] && !plan.opens && plan.pays ? (owned[i] ? `${name} or Alien` : "Alien") : name;
    if (owned[i] || homeless[i]) users.push(html("span", { title }, mark(colour, "dot"), holders));
  });
  const operator = looks[data.plans.length];
  if (recording.subscribers < recording.aps) aps.push(html("span", {}, mark(operator.colour, operator.shape), operator.name));
  if (data.plans.some((plan, i) => owned[i] && !plan.opens)) users.push(html("span", {}, mark(INK, "cross"), "turned away"));
  fill(byId("keys"), [html("div", {}, ...aps), scale === "slots" && html("div", {}, ...users)]);
}

/**
 * Shows the sizes of an idle AP and of a busy one.
 * @param {Scene} scene
 */
export function showSizes(scene) {
  const { top, player } = scene;
  const room = 13; // the largest radius that fits beside the text
  let value = roundUp(top / 2.5);
  while (scene.radiusOf(value / top) > room && value > top / 20) value = roundUp(value / 2.5);
  if (player.scale === "slots" && player.measure === "guests") value = Math.max(value, 1);
  // Where even a small AP is too large to show here, the key gives the range in words.
  if (scene.radiusOf(value / top) > room) return fill(byId("sizes"), [`0 to about ${amount(top)} per slot`]);
  const samples = [0, value].map((v) => {
    const pixels = 2 * scene.radiusOf(v / top);
    return html("span", {}, html("i", { style: `width:${pixels}px;height:${pixels}px` }), amount(v));
  });
  fill(byId("sizes"), [...samples, "per slot"]);
}

/**
 * Shows a scale bar, or says why there is none.
 * @param {Data} data
 * @param {number} scale pixels for a metre
 */
export function showRuler({ aps }, scale) {
  if (!aps.metres) return fill(byId("ruler"), ["No positions: near means shared visitors"]);
  const metres = roundUp(55 / scale);
  const label = metres >= 1000 ? `${amount(metres / 1000)} km` : `${amount(metres)} m`;
  fill(byId("ruler"), [label, html("div", { style: `width:${metres * scale}px` })]);
}
