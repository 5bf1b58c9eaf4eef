// Finding an AP or a user by id.

/** @import {Data} from "./data.js" */
/** @import {Subject} from "./player.js" */
import { byId, fill, html, typed } from "./dom.js";

/**
 * Returns the best few matches: whole ids, then those that start with the text, then those that hold it. Case does not matter.
 * @param {{aps: {ids: string[]}, users: {ids: string[]}}} data
 * @param {string} text
 * @returns {Subject[]}
 */
export function matchesOf({ aps, users }, text) {
  const most = 8;
  const wanted = text.trim().toLowerCase();
  /** @type {Subject[][]} */
  const ranks = [[], [], []];
  for (const kind of /** @type {const} */ (["ap", "user"])) {
    (kind === "ap" ? aps : users).ids.forEach((id, index) => {
      const at = wanted === "" ? -1 : id.toLowerCase().indexOf(wanted);
      const rank = ranks[at > 0 ? 2 : id.length > wanted.length ? 1 : 0];
      if (at >= 0 && rank.length < most) rank.push({ kind, index });
    });
  }
  return ranks.flat().slice(0, most);
}

/**
 * @param {Data} data
 * @param {(subject: Subject) => void} reveal
 */
export function offerSearch(data, reveal) {
  const [input, list] = [typed("search", HTMLInputElement), byId("found")];
  /** @type {Subject[]} */
  let matches = [];
  let current = 0;
  /** @param {Subject} subject */
  const choose = (subject) => {
    input.value = "";
    input.blur();
    reveal(subject);
  };
  const show = () => {
    const options = matches.map((subject, i) => {
      const [{ ids }, kind] = subject.kind === "ap" ? [data.aps, "AP"] : [data.users, "user"];
      const attributes = { id: `match-${i}`, role: "option", "aria-selected": String(i === current) };
      const option = html("div", attributes, html("bdi", {}, ids[subject.index]), html("span", { class: "soft" }, kind));
      option.onclick = () => choose(subject);
      return option;
    });
    fill(list, options.length > 0 ? options : [html("div", { class: "soft" }, "No such id")]);
    list.hidden = input.value.trim() === "" || document.activeElement !== input;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", options[current]?.id ?? "");
  };
  input.oninput = input.onfocus = () => {
    [matches, current] = [matchesOf(data, input.value), 0];
    show();
  };
  input.onblur = show;
  list.onmousedown = (event) => event.preventDefault(); // or the list would close before the click
  input.onkeydown = (event) => {
    if (event.isComposing) return; // Enter then ends the typing of a Japanese or Chinese word
    if (event.key === "Enter" && matches.length > 0) choose(matches[current]);
    if (event.key === "Escape") input.blur();
    if ((event.key === "ArrowDown" || event.key === "ArrowUp") && matches.length > 0) {
      event.preventDefault();
      current = (current + (event.key === "ArrowDown" ? 1 : matches.length - 1)) % matches.length;
      show();
    }
  };
}
