// The keyboard. page.html lists the keys for the reader.

/** @import {MapView} from "./map.js" */
/** @import {Player} from "./player.js" */
import { byId, typed } from "./dom.js";
import { ZOOM_STEP } from "./map.js";
import { SPEEDS } from "./player.js";

/**
 * @param {Player} player
 * @param {MapView} map
 */
export function offerKeys(player, map) {
  /** @param {number} by */
  const hurry = (by) => player.setSpeed(SPEEDS[SPEEDS.indexOf(player.speed[player.scale]) + by] ?? player.speed[player.scale]);
  /** @type {(right: number, down: number) => () => void} */
  const pan = (right, down) => () => map.move((camera) => camera.pan(60 * right, 60 * down));
  /** @type {(factor: number) => () => void} */
  const zoom = (factor) => () => map.move((camera) => camera.zoomBy(factor));
  /** @type {Record<string, (steps: number) => void>} */
  const actions = {
    " ": () => player.play(!player.playing),
    arrowleft: (steps) => player.nudge(-steps),
    arrowright: (steps) => player.nudge(steps),
    home: () => player.nudge(-player.steps),
    end: () => player.nudge(player.steps),
    "[": () => hurry(-1),
    "]": () => hurry(1),
    t: () => player.setScale(player.scale === "slots" ? "rounds" : "slots"),
    "+": zoom(ZOOM_STEP),
    "=": zoom(ZOOM_STEP),
    "-": zoom(1 / ZOOM_STEP),
    0: () => map.move((camera) => camera.fit()),
    w: pan(0, 1),
    a: pan(1, 0),
    s: pan(0, -1),
    d: pan(-1, 0),
    "/": () => byId("search").focus(),
    "?": () => typed("about", HTMLDialogElement).showModal(),
    escape: () => player.select(undefined),
  };
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const action = actions[key.toLowerCase()];
    // AltGr, which some keyboards need for brackets, comes as Ctrl and Alt together.
    const shortcut = event.metaKey || (event.ctrlKey !== event.altKey && key !== "[" && key !== "]");
    const typing = target === byId("search") || target instanceof HTMLSelectElement || typed("about", HTMLDialogElement).open;
    if (!action || shortcut || typing || (key === " " && target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    action(event.shiftKey ? 12 : 1);
  });
  // A control that was used with the mouse gives the keys back, so that Space plays and does not press it again.
  document.addEventListener("click", ({ detail }) => {
    if (detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  });
}
