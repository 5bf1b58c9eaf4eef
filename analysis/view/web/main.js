// Starts the page, and draws it whenever something has changed.

/** @import {Part} from "./chart.js" */
/** @import {Data} from "./data.js" */
import { spanOf } from "./chart.js";
import { unpack } from "./data.js";
import { byId, fill, html, typed } from "./dom.js";
import { counted, whole } from "./format.js";
import { offerKeys } from "./keys.js";
import { showKeys } from "./legend.js";
import { MapView } from "./map.js";
import { Recording } from "./moment.js";
import { Panel } from "./panel.js";
import { Player } from "./player.js";
import { offerSearch } from "./search.js";
import { mark, termsOf } from "./style.js";
import { Transport } from "./transport.js";
import { trends } from "./trends.js";

export async function start() {
  const status = byId("status");
  status.textContent = "Opening…";
  try {
    new Viewer(await unpack(byId("data").textContent ?? "")).draw(performance.now());
    status.remove();
    performance.mark("opened");
  } catch (error) {
    status.textContent = `This page cannot be shown. It needs a browser from 2023 or later, and a file that is whole. (${error})`;
    throw error;
  }
}

class Viewer {
  /** @param {Data} data */
  constructor(data) {
    const player = new Player(new Recording(data));
    this.player = player;
    /** Whether a drawing is asked for, and whether more than the map needs it. */
    this.asked = false;
    this.changed = true;
    /** The time of the last drawing, while it plays. */
    this.last = NaN;
    this.span = "";
    /** @type {Part[]} */
    this.charts = [];
    this.map = new MapView(player, () => this.ask());
    this.panel = new Panel(player, (subject) => this.map.reveal(subject));
    this.transport = new Transport(player);
    player.onChange = () => {
      this.changed = true;
      this.ask();
    };
    const size = typed("size", HTMLSelectElement);
    size.value = player.measure; // a browser may restore another after a reload
    size.onchange = () => {
      player.measure = size.value === "payments" ? "payments" : "guests";
      player.onChange();
    };
    offerSearch(data, (subject) => this.map.reveal(subject));
    offerKeys(player, this.map);
    introduce(player);
  }

  ask() {
    if (!this.asked) requestAnimationFrame((time) => this.draw(time));
    this.asked = true;
  }

  /** @param {number} time in milliseconds */
  draw(time) {
    const { player } = this;
    // After a stay in a hidden tab, it goes on from where it was.
    if (player.playing) player.advance(Math.min((time - this.last) / 1000 || 0, 0.25));
    this.last = player.playing ? time : NaN;
    this.asked = false;
    if (this.span !== spanOf(player)) {
      this.span = spanOf(player);
      this.charts = trends(player);
      fill(
        byId("charts"),
        this.charts.map(({ element }) => element),
      );
      this.transport.rescale();
      showKeys(player);
    }
    const gliding = this.map.draw(time);
    if (this.changed) {
      this.changed = false;
      this.transport.show();
      this.panel.show();
      for (const { follow } of this.charts) follow();
    }
    if (gliding || player.playing) this.ask();
  }
}

/**
 * Writes what the page shows, and what it leaves out.
 * @param {Player} player
 */
function introduce({ data, recording, looks }) {
  const { aps, subscribers, users, rounds } = recording;
  byId("subtitle").textContent = [
    `${counted(aps, "AP")}, ${counted(subscribers, "subscriber")}, ${counted(users - subscribers, "Alien")}`,
    `${counted(rounds, "round")} of ${counted(data.slots, "slot")}`,
  ].join(" · ");
  const run = `One simulated run (seed ${data.seed}, replication ${whole(data.replication)}), not an expected value.`;
  byId("sampling").textContent = [run, ...(data.sampling ?? ["Every user and every slot is shown."])].join(" ");
  fill(byId("notes"), [
    ...data.plans.map((plan, i) =>
      html("p", {}, mark(looks[i].colour, looks[i].shape), html("b", {}, looks[i].name), ` ${termsOf(plan)}.`),
    ),
    html(
      "p",
      {},
      "A member is a subscriber who shares his AP. An Alien has no AP. A dot in the middle of an AP is its owner at home, and a line is a move.",
    ),
    html("h3", {}, "This run"),
    ...[run, ...(data.notes ?? []), ...(data.sampling ?? [])].map((text) => html("p", {}, text)),
  ]);
  byId("help").onclick = () => typed("about", HTMLDialogElement).showModal();
  byId("leave").onclick = () => typed("about", HTMLDialogElement).close(); // a notebook's frame may forbid a form
}
