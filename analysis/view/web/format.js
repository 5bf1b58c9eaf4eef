// Numbers and times as the page prints them.

/** @import {Film} from "./data.js" */

const wholeFormat = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const digitsFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const shortFormat = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} n */
export function whole(n) {
  return wholeFormat.format(n);
}

/**
 * Gives three or four digits, which is no more than the page's columns keep.
 * @param {number} x
 */
export function amount(x) {
  const size = Math.abs(x);
  let text = digitsFormat.format(size);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) text = size.toExponential(2);
  else if (size >= 1e4) text = shortFormat.format(size);
  else if (size >= 1e3) text = whole(size);
  return x < 0 ? `−${text}` : text;
}

/**
 * Rounds to whole percents, but never to all or nothing from something in between.
 * @param {number} share
 */
export function percent(share) {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

/**
 * @param {number} n
 * @param {string} noun
 */
export function counted(n, noun) {
  return `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * Returns the least number from x up that is one of the steps times a power of ten.
 * @param {number} x above 0
 * @param {number[]} steps in rising order, below 10
 */
export function roundUp(x, steps = [1, 2, 5]) {
  const power = 10 ** Math.floor(Math.log10(x));
  return power * (steps.find((step) => step * power >= x * (1 - 1e-6)) ?? 10);
}

/** @param {number} second since midnight */
export function wallTime(second) {
  const parts = [Math.floor(second / 3600), Math.floor(second / 60) % 60, second % 60];
  return parts
    .slice(0, parts[2] ? 3 : 2)
    .map((part) => String(part).padStart(2, "0"))
    .join(":");
}

/** @typedef {{at: number, label: string}} Tick at is a step of the axis, from 0 */

/**
 * Marks round numbers on an axis that counts from first.
 * @param {number} first
 * @param {number} steps
 * @param {number} most
 * @returns {Tick[]}
 */
export function countTicks(first, steps, most) {
  const every = Math.max(roundUp(steps / most), 1);
  const ticks = [];
  for (let n = Math.ceil(first / every) * every; n < first + steps; n += every) {
    ticks.push({ at: n - first, label: whole(n) });
  }
  return ticks;
}

/**
 * Marks some slots of a film: by days if they span several, or else by hours, or else by their numbers.
 * @param {Film} film
 * @param {number} most
 * @returns {Tick[]}
 */
export function slotTicks(film, most, from = 0, end = film.slots) {
  const { clock } = film;
  /** @type {Tick[]} */
  const days = [];
  /** @type {(Tick & {hour: number})[]} */
  const hours = [];
  for (let slot = from; clock && slot < end; slot++) {
    const hour = Math.floor(clock.second[slot] / 3600);
    const starts = slot > 0 ? hour !== Math.floor(clock.second[slot - 1] / 3600) : clock.second[0] % 3600 === 0;
    if (starts) hours.push({ at: slot - from, label: wallTime(clock.second[slot]), hour });
    if (slot > 0 ? clock.day[slot] !== clock.day[slot - 1] : clock.second[0] === 0) {
      days.push({ at: slot - from, label: clock.days[clock.day[slot]].split(" ", 2).join(" ") });
    }
  }
  if (days.length > 2) return days.filter((_, i) => i % Math.ceil(days.length / most) === 0);
  if (hours.length < 2) return countTicks(film.first + from, end - from, most);
  const every = [1, 2, 3, 6, 12].find((n) => hours.length / n <= most) ?? 24;
  // Where the day changes, its name says more than 00:00.
  return hours.filter(({ hour }) => hour % every === 0).map((tick) => (days.length > 1 && days.find(({ at }) => at === tick.at)) || tick);
}
