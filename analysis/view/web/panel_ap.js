// The panel of an AP: the game of a slot, or the takings of a round.

/** @import {Child} from "./dom.js" */
/** @import {Panel} from "./panel.js" */
import { byRound, chart, roundAxis, slotAxis, strip } from "./chart.js";
import { bar, html, remark, table, tiles } from "./dom.js";
import { amount, counted, percent, whole } from "./format.js";
import { NONE, SlotMoment } from "./moment.js";
import { mark, NEUTRAL } from "./style.js";

/** A longer table would slow the playing down. Paused, the panel lists ten times as many. */
const MOST_GUESTS = 50;

/**
 * @param {Panel} panel
 * @param {number} ap
 * @returns {Child[]}
 */
export function apPanel(panel, ap) {
  const { data, moment, looks, recording } = panel.player;
  const { colour, shape, name } = looks[moment.look[ap]];
  const owner = recording.owner[ap];
  const channel = data.aps.channels?.[ap];
  return [
    html("h2", {}, mark(colour, shape), " AP ", html("bdi", {}, data.aps.ids[ap])),
    owner === NONE
      ? html("p", {}, "The operator's own. It keeps all that guests pay.")
      : html("p", {}, "Its owner ", ...panel.link("user", owner), ` (${name}) ${panel.player.termsOf(owner)}.`),
    Boolean(channel) && remark(`Channel: ${channel}`),
    ...(moment instanceof SlotMoment ? apInSlot(panel, moment, ap) : apInRound(panel, ap)),
  ];
}

/**
 * @param {Panel} panel
 * @param {SlotMoment} moment
 * @param {number} ap
 * @returns {Child[]}
 */
function apInSlot(panel, moment, ap) {
  const { player } = panel;
  const { data, looks, recording } = player;
  const { accessTime, rate, paid } = moment.film.visits;
  const owner = recording.owner[ap];
  const visitors = [];
  for (let user = 0; user < recording.users; user++) if (moment.place[user] === ap && user !== owner) visitors.push(user);
  const shown = visitors.slice(0, player.playing ? MOST_GUESTS : 10 * MOST_GUESTS);
  const open = moment.isOpen(ap);
  const rows = shown.map((user) => {
    const v = moment.visit[user];
    const game = [[bar(22 * accessTime[v], looks[moment.plan[user]].colour), percent(accessTime[v])], amount(rate[v]), amount(paid[v])];
    return { cells: [panel.link("user", user), player.planName(user), ...(open ? game : [])] };
  });
  return [
    tiles([
      ["price of a whole slot", amount(data.aps.prices[moment.film.band[moment.slot]][ap])],
      open ? [`paid by ${counted(visitors.length, "guest")}`, amount(moment.payments[ap])] : ["turned away", whole(visitors.length)],
    ]),
    panel.part("guests", () =>
      chart(open ? "Guests" : "Turned away", slotAxis(player), [{ values: guestsBySlot(moment, ap), colour: NEUTRAL }]),
    ),
    html("h3", {}, open ? "The game in this slot" : "Closed: there is no game"),
    rows.length > 0
      ? table("game", open ? ["Guest", "Plan", "Access time", "Mbit/s", "Pays"] : ["Turned away", "Plan"], rows)
      : remark("Nobody visits."),
    shown.length < visitors.length && remark(`And ${whole(visitors.length - shown.length)} more.`),
    open && rows.length > 0 && remark("Access time is the part of the slot that a guest uses, and the rate is his while he does."),
    owner !== NONE && moment.place[owner] === ap && remark("The owner is at home, on a channel of his own."),
  ];
}

/**
 * @param {SlotMoment} moment
 * @param {number} ap
 */
function guestsBySlot(moment, ap) {
  const { recording, film, reel } = moment;
  const guests = new Uint32Array(film.slots);
  for (let user = 0; user < recording.users; user++) {
    const first = recording.starts[reel][user];
    if (moment.doing(user, ap) === "home" || !film.visits.ap.subarray(first, first + film.counts[user]).includes(ap)) continue;
    for (let slot = 0; slot < film.slots; slot++) guests[slot] += Number(moment.placeIn(user, slot) === ap);
  }
  return guests;
}

/**
 * @param {Panel} panel
 * @param {number} ap
 * @returns {Child[]}
 */
function apInRound(panel, ap) {
  const { player } = panel;
  const { data, moment, recording } = player;
  const { frames } = data;
  const owner = recording.owner[ap];
  const prices = data.aps.prices.map((band) => band[ap]);
  const [low, high] = [Math.min(...prices), Math.max(...prices)].map(amount);
  /** @type {(title: string, measure: "guests" | "payments") => Child} */
  const trend = (title, measure) =>
    panel.part(measure, () => {
      const values = byRound(player, (frame) => frames[measure][frame * recording.aps + ap]);
      return chart(title, roundAxis(player), [{ values, colour: NEUTRAL }]);
    });
  return [
    tiles([
      ["price of a whole slot", low === high ? low : `${low}–${high}`],
      ["guests per slot", amount(moment.guests[ap])],
      ["payments per slot", amount(moment.payments[ap])],
      ["of that, to the owner", amount(owner === NONE ? 0 : frames.earned[moment.frame * recording.users + owner])],
    ]),
    trend("Guests per slot, by round", "guests"),
    trend("Payments per slot, by round", "payments"),
    ...(owner === NONE ? [] : [html("h3", {}, "The owner's plan, by round"), planStrip(panel, owner)]),
  ];
}

/**
 * Returns the band of a user's plans over the rounds.
 * @param {Panel} panel
 * @param {number} user
 */
export function planStrip(panel, user) {
  const { player } = panel;
  return panel.part("plans", () => {
    const plans = byRound(player, (frame) => player.data.frames.plan[frame * player.recording.users + user]);
    return strip(roundAxis(player), (round) => player.looks[plans[round]].area);
  });
}
