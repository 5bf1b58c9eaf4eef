// The panel beside the map, which tells of the selected AP or user, or else of the whole network.

/** @import {Part} from "./chart.js" */
/** @import {Child} from "./dom.js" */
/** @import {Player, Subject} from "./player.js" */
import { spanOf } from "./chart.js";
import { byId, fill, html } from "./dom.js";
import { apPanel } from "./panel_ap.js";
import { networkPanel } from "./panel_network.js";
import { userPanel } from "./panel_user.js";
import { mark } from "./style.js";

export class Panel {
  /**
   * @param {Player} player
   * @param {(subject: Subject) => void} reveal
   */
  constructor(player, reveal) {
    this.player = player;
    this.element = byId("panel");
    /** @type {Map<string, Part>} the charts that are kept from step to step */
    this.parts = new Map();
    this.subject = "";
    /** While a button is down the content stays, or the click would land on an element that is gone. */
    this.pressed = false;
    this.element.onpointerdown = ({ target }) => {
      this.pressed = target instanceof Element && target.closest("button") !== null;
    };
    const release = () => {
      if (this.pressed) setTimeout(player.onChange);
      this.pressed = false;
    };
    document.addEventListener("pointerup", release);
    document.addEventListener("pointercancel", release);
    this.element.onclick = ({ target }) => {
      const [kind, index] = (target instanceof Element && target.closest("button")?.name.split(" ")) || [];
      if (kind === "ap" || kind === "user") reveal({ kind, index: Number(index) });
      if (kind === "close") player.select(undefined);
    };
  }

  show() {
    if (this.pressed) return;
    const { player, element } = this;
    const { selected } = player;
    const subject = `${selected?.kind} ${selected?.index} ${spanOf(player)}`;
    if (subject !== this.subject) {
      this.subject = subject;
      this.parts.clear();
      element.scrollTop = 0;
    }
    const focused = document.activeElement;
    if (!selected) fill(element, networkPanel(this));
    else {
      const close = html("button", { type: "button", class: "close", name: "close", "aria-label": "Back to the whole network" }, "×");
      fill(element, [close, ...(selected.kind === "ap" ? apPanel : userPanel)(this, selected.index)]);
    }
    if (focused instanceof HTMLButtonElement && !focused.isConnected) {
      [...element.querySelectorAll("button")].find(({ name }) => name === focused.name)?.focus({ preventScroll: true });
    }
  }

  /**
   * Returns a chart, which is made only once for each name.
   * @param {string} name
   * @param {() => Part} make
   */
  part(name, make) {
    const part = this.parts.get(name) ?? make();
    this.parts.set(name, part);
    part.follow();
    return part.element;
  }

  /**
   * Returns an id that can be clicked, after its mark on the map.
   * @param {Subject["kind"]} kind
   * @param {number} index
   * @returns {Child[]}
   */
  link(kind, index) {
    const { data, looks, moment } = this.player;
    const { colour, shape } = looks[(kind === "ap" ? moment.look : moment.plan)[index]];
    const id = (kind === "ap" ? data.aps : data.users).ids[index];
    return [
      mark(colour, kind === "ap" ? shape : "dot"),
      html("button", { type: "button", class: "link", name: `${kind} ${index}`, title: id }, html("bdi", {}, id)),
    ];
  }
}
