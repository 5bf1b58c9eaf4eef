// The panel of a user: his day, his account for the round, and what each plan would pay him.

/** @import {Child} from "./dom.js" */
/** @import {Doing} from "./moment.js" */
/** @import {Panel} from "./panel.js" */
import { slotAxis, strip } from "./chart.js";
import { bar, html, remark, table } from "./dom.js";
import { amount, percent, wallTime, whole } from "./format.js";
import { NONE, SlotMoment } from "./moment.js";
import { planStrip } from "./panel_ap.js";
import { mark } from "./style.js";

/** @type {Record<Doing, {label: string, colour: string}>} */
const DOINGS = {
  home: { label: "at home", colour: "#b9d9ee" },
  guest: { label: "guest", colour: "#1f4e6e" },
  refused: { label: "turned away", colour: "#d55e00" },
  away: { label: "near no AP", colour: "#f1f2f4" },
};

/**
 * @param {Panel} panel
 * @param {number} user
 * @returns {Child[]}
 */
export function userPanel(panel, user) {
  const { player } = panel;
  const { data, moment, looks, recording } = player;
  const [plan, home, cohort] = [moment.plan[user], recording.home(user), data.users.cohorts?.[user]];
  const kind = home === NONE ? ["Alien"] : ["Subscriber with the AP ", ...panel.link("ap", home)];
  return [
    html("h2", {}, mark(looks[plan].colour, "dot"), " User ", html("bdi", {}, data.users.ids[user])),
    remark(...kind, ` · valuation ρ ${amount(data.users.rho[user])}`, Boolean(cohort) && ` · cohort ${cohort}`),
    data.users.added[user] > 0 && html("p", { class: "caution" }, "The import added this owner. He is no real person, and pays no fee."),
    html("p", {}, html("b", {}, player.planName(user)), `: ${player.termsOf(user)}.`),
    ...offers(panel, user),
    ...(moment instanceof SlotMoment ? hisDay(panel, moment, user) : []),
    ...account(panel, user),
    recording.rounds > 1 && html("h3", {}, "His plan, by round"),
    recording.rounds > 1 && planStrip(panel, user),
  ];
}

/**
 * @param {Panel} panel
 * @param {number} user
 * @returns {Child[]}
 */
function offers({ player: { data, moment, looks, recording } }, user) {
  const i = moment.frame * recording.users + user;
  const payoffs = data.frames.gains.map((gains) => data.frames.payoff[i] + gains[i]);
  const open = [...payoffs.keys()].filter((plan) => !Number.isNaN(payoffs[plan]));
  if (open.length < 2) return [remark("No other plan is open to him.")];
  const own = moment.plan[user];
  const top = Math.max(...open.map((plan) => payoffs[plan]), Number.MIN_VALUE);
  const rows = open.map((plan) => {
    const { colour, name } = looks[plan];
    const gain = data.frames.gains[plan][i];
    const difference = plan === own ? "his plan" : `${gain > 0 ? "+" : ""}${amount(gain)}`;
    return {
      cells: [[mark(colour, "dot"), name], [bar(Math.max((60 * payoffs[plan]) / top, 0), colour), amount(payoffs[plan])], difference],
      strong: plan === own,
    };
  });
  return [
    html("h3", {}, "What each plan would pay him"),
    table("offers", ["Plan", "Payoff per slot", "Difference"], rows),
    remark(`Over round ${whole(moment.round)}, with the same movements and everyone else's plan as it was.`),
  ];
}

/**
 * @param {Panel} panel
 * @param {SlotMoment} moment
 * @param {number} user
 * @returns {Child[]}
 */
function hisDay(panel, moment, user) {
  const { film, recording, reel } = moment;
  const { clock, visits } = film;
  const [first, end] = moment.day();
  /** @type {{slot: number, slots: number, ap: number, paid: number}[]} */
  const stays = [];
  for (let slot = first; slot < end; slot++) {
    const [ap, visit] = [moment.placeIn(user, slot), recording.visit(reel, user, slot)];
    if (stays.at(-1)?.ap !== ap) stays.push({ slot, slots: 0, ap, paid: 0 });
    stays[stays.length - 1].slots++;
    stays[stays.length - 1].paid += visit === NONE ? 0 : visits.paid[visit];
  }
  const most = 7;
  const present = stays.findLastIndex(({ slot }) => slot <= moment.slot);
  const from = Math.max(0, Math.min(present - 3, stays.length - most));
  const rows = stays.slice(from, from + most).map(({ slot, slots, ap, paid }, i) => {
    const doing = moment.doing(user, ap);
    const place = ap === NONE || doing === "home" ? DOINGS[doing].label : panel.link("ap", ap);
    const cost = doing === "guest" ? amount(paid) : doing === "refused" ? "closed" : "";
    return {
      cells: [place, clock ? wallTime(clock.second[slot]) : whole(film.first + slot), whole(slots), cost],
      strong: from + i === present,
    };
  });
  const met = Object.entries(DOINGS).filter(([doing]) => stays.some(({ ap }) => moment.doing(user, ap) === doing));
  return [
    html(
      "h3",
      {},
      clock ? `His day: ${clock.days[clock.day[first]]}` : `His slots ${whole(film.first + first)} to ${whole(film.first + end - 1)}`,
    ),
    panel.part(`day ${first}`, () =>
      strip(slotAxis(panel.player, first, end), (step) => DOINGS[moment.doing(user, moment.placeIn(user, first + step))].colour),
    ),
    remark(...met.map(([, { label, colour }]) => html("span", { class: "key" }, mark(colour, "patch"), label))),
    html("p", { class: "present" }, ...presently(panel, moment, user)),
    table("stays", ["Stay", clock ? "From" : "From slot", "Slots", "Paid"], rows),
    rows.length < stays.length && remark(`${rows.length} of his ${stays.length} stays, around this slot.`),
  ];
}

/**
 * @param {Panel} panel
 * @param {SlotMoment} moment
 * @param {number} user
 * @returns {Child[]}
 */
function presently(panel, moment, user) {
  const [ap, v] = [moment.place[user], moment.visit[user]];
  const { accessTime, rate, paid } = moment.film.visits;
  switch (moment.doing(user, ap)) {
    case "away":
      return ["Now he is near no AP."];
    case "home":
      return [`Now he is at home, with ${amount(rate[v])} Mbit/s.`];
    case "refused":
      return ["Now he finds ", ...panel.link("ap", ap), " closed."];
    default:
      return [
        "Now at ",
        ...panel.link("ap", ap),
        ` he uses ${percent(accessTime[v])} of the slot at ${amount(rate[v])} Mbit/s, and pays ${amount(paid[v])}.`,
      ];
  }
}

/**
 * @param {Panel} panel
 * @param {number} user
 * @returns {Child[]}
 */
function account({ player: { data, moment, recording } }, user) {
  const { utility, paid, earned, fee, cost, payoff } = data.frames;
  const i = moment.frame * recording.users + user;
  const rows = [
    { cells: ["Utility of access", amount(utility[i])] },
    { cells: ["Paid as a guest", amount(-paid[i])] },
    ...(recording.home(user) === NONE ? [] : [{ cells: ["Earned from his guests", amount(earned[i])] }]),
    ...(fee[i] === 0 ? [] : [{ cells: ["Fee to the operator", amount(-fee[i])] }]),
    ...(cost[i] === 0 ? [] : [{ cells: ["Cost of sharing", amount(-cost[i])] }]),
    { cells: ["Payoff", amount(payoff[i])], strong: true },
  ];
  return [html("h3", {}, `His round ${whole(moment.round)}, per slot`), table("account wide", [], rows)];
}
