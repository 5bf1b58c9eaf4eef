// The three charts under the map: revenue, load and members.

/** @import {Part} from "./chart.js" */
/** @import {Column} from "./data.js" */
/** @import {Player} from "./player.js" */
import { chart, roundAxis, slotAxis } from "./chart.js";
import { whole } from "./format.js";
import { sum } from "./moment.js";
import { NEUTRAL } from "./style.js";

/**
 * Returns how many subscribers share their AP in a round.
 * @param {Player} player
 * @param {number} round
 */
export function membersIn({ data }, round) {
  return sum(data.plans.map(({ opens }, plan) => (opens ? data.totals.subscribers[plan][round] : 0)));
}

/**
 * @param {Player} player
 * @returns {Part[]}
 */
export function trends(player) {
  const { data, looks, recording } = player;
  const { totals } = data;
  const green = looks[data.plans.length].area;
  /** @param {Column[]} columns */
  const byPlan = (columns) => columns.map((values, plan) => ({ values, colour: looks[plan].area }));
  const rounds = roundAxis(player);
  const sharing = byPlan(totals.subscribers).filter((_, plan) => data.plans[plan].opens);
  const members = () => chart("Members, by round", rounds, sharing, (round) => whole(membersIn(player, round)));
  if (player.scale === "rounds") {
    return [
      chart("Operator's revenue per slot", rounds, [{ values: totals.revenue, colour: green }]),
      chart("Guests per slot", rounds, [{ values: totals.guests, colour: NEUTRAL }]),
      members(),
    ];
  }
  const [film, slots] = [data.films[player.reel], slotAxis(player)];
  return [
    chart("Operator's revenue", slots, [{ values: film.revenue, colour: green }]),
    chart("Guests, by plan", slots, byPlan(film.guests)),
    // Memberships hold for a round, so with one round their chart would be a flat band.
    recording.rounds > 1 ? members() : chart("Subscribers at home", slots, [{ values: film.atHome, colour: NEUTRAL }]),
  ];
}
