// Ways to make elements. Text always goes in as text, so an id can never become markup.

/** @typedef {Node | string | false | undefined} Child false and undefined add nothing */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, children);
  return element;
}

/**
 * Replaces the content of an element.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Returns an element of page.html.
 * @template {HTMLElement} E
 * @param {string} id
 * @param {new () => E} type
 */
export function typed(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page lacks the element ${id}`);
}

/** @param {string} id */
export function byId(id) {
  return typed(id, HTMLElement);
}

/** @param {Child[]} children */
export function remark(...children) {
  return html("p", { class: "soft" }, ...children);
}

/** @typedef {{cells: (Child | Child[])[], strong?: boolean}} Row */

/**
 * @param {string} name the table's class
 * @param {string[]} heads
 * @param {Row[]} rows
 */
export function table(name, heads, rows) {
  const head = heads.length > 0 && html("tr", {}, ...heads.map((text) => html("th", { scope: "col" }, text)));
  const body = rows.map(({ cells, strong }) =>
    html("tr", strong ? { class: "strong" } : {}, ...cells.map((cell) => html("td", {}, ...[cell].flat()))),
  );
  return html("table", { class: name }, head, ...body);
}

/**
 * Shows a few figures in large type.
 * @param {[label: string, value: string][]} figures
 */
export function tiles(figures) {
  const all = figures.map(([label, value]) => html("div", {}, html("b", {}, value), html("span", { class: "soft" }, label)));
  return html("div", { class: "tiles" }, ...all);
}

/**
 * @param {number} pixels
 * @param {string} colour
 */
export function bar(pixels, colour) {
  return html("span", { class: "bar", style: `width:${pixels}px;background:${colour}` });
}
