// The panel of the whole network.

/** @import {Child} from "./dom.js" */
/** @import {Panel} from "./panel.js" */
import { html, remark, table, tiles } from "./dom.js";
import { amount, percent, whole } from "./format.js";
import { largest, NONE, SlotMoment, sum } from "./moment.js";
import { mark, termsOf } from "./style.js";
import { membersIn } from "./trends.js";

/**
 * @param {Panel} panel
 * @returns {Child[]}
 */
export function networkPanel(panel) {
  const { player } = panel;
  const { data, moment, recording, measure } = player;
  const inSlot = moment instanceof SlotMoment;
  const [{ revenue, payments }, step] = inSlot ? [moment.film, moment.slot] : [data.totals, moment.round];
  const busiest = largest(moment[measure], 5).map((ap) => ({
    cells: [panel.link("ap", ap), amount(moment.guests[ap]), amount(moment.payments[ap])],
  }));
  /** @type {(label: string, value: string) => [string, string]} */
  const figure = (label, value) => [label, value];
  return [
    html("h2", {}, "The network"),
    remark(inSlot ? "In this slot" : `Per slot, over the ${whole(data.slots)} slots of this round`),
    ...(data.cautions ?? []).map((text) => html("p", { class: "caution" }, text)),
    tiles([
      ["operator's revenue", amount(revenue[step])],
      ["paid by guests", amount(payments[step])],
      ...(data.plans.some(({ fee }) => fee > 0) ? [figure("paid in fees", amount(data.totals.fees[moment.round]))] : []),
      ["guests", inSlot ? whole(sum(moment.guests)) : amount(data.totals.guests[step])],
      [`members, of ${whole(recording.subscribers)}`, whole(membersIn(player, moment.round))],
      ...(data.mayClose ? [figure("round's coverage", percent(data.totals.coverage[moment.round]))] : []),
    ]),
    html("h3", {}, "Plans in this round"),
    planTable(panel),
    inSlot && html("h3", {}, "Where the users are"),
    inSlot && whereabouts(moment),
    html("h3", {}, measure === "guests" ? "Busiest APs" : "APs with the most payments"),
    busiest.length > 0 ? table("busiest wide", ["AP", "Guests", "Payments"], busiest) : remark(`No AP has ${measure}.`),
    remark(inSlot ? "Click an AP for its game, or a user for his day." : "Click an AP for its rounds, and its owner for his plans."),
  ];
}

/** @param {Panel} panel */
function planTable({ player: { data, moment, recording, looks } }) {
  const counts = data.plans.map(() => [0, 0]);
  for (let user = 0; user < recording.users; user++) counts[moment.plan[user]][Number(recording.home(user) === NONE)]++;
  const rows = data.plans.map((plan, i) => {
    const { name, colour } = looks[i];
    return { cells: [[mark(colour, "dot"), html("span", { title: termsOf(plan) }, name)], ...counts[i].map(whole)] };
  });
  /** @param {number} plan */
  const offered = (plan) => data.plans[plan].opens || data.mayClose || recording.users > recording.subscribers;
  return table(
    "plans",
    ["Plan", "Subscribers", "Aliens"],
    rows.filter((_, i) => offered(i)),
  );
}

/** @param {SlotMoment} moment */
function whereabouts({ film, slot, guests, refused, recording }) {
  const [home, served, turnedAway] = [film.atHome[slot], sum(guests), sum(refused)];
  return table(
    "whereabouts wide",
    [],
    [
      { cells: ["At home", whole(home)] },
      { cells: ["Guests", whole(served)] },
      ...(recording.data.mayClose ? [{ cells: ["Turned away at a closed AP", whole(turnedAway)] }] : []),
      { cells: ["Near no AP, and not drawn", whole(recording.users - home - served - turnedAway)] },
    ],
  );
}
