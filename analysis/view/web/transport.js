// The controls of time, and the clock on the map.

/** @import {Player} from "./player.js" */
import { tickLabels } from "./chart.js";
import { byId, fill, html, typed } from "./dom.js";
import { countTicks, slotTicks, wallTime, whole } from "./format.js";
import { SlotMoment } from "./moment.js";
import { SPEEDS } from "./player.js";

export class Transport {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.slider = typed("slider", HTMLInputElement);
    this.speed = typed("speed", HTMLSelectElement);
    this.film = typed("film", HTMLSelectElement);
    fill(
      this.film,
      player.data.films.map(({ round }) => html("option", { value: round }, `Round ${whole(round)}`)),
    );
    this.film.onchange = () => player.seekRound(Number(this.film.value));
    this.speed.onchange = () => player.setSpeed(Number(this.speed.value));
    this.slider.oninput = () => player.seek(this.slider.valueAsNumber);
    byId("play").onclick = () => player.play(!player.playing);
    byId("back").onclick = () => player.nudge(-1);
    byId("forward").onclick = () => player.nudge(1);
    byId("by-slot").onclick = () => player.setScale("slots");
    byId("by-round").onclick = () => player.setScale("rounds");
    new ResizeObserver(() => this.#mark()).observe(this.slider);
  }

  /** Sets up the controls for another scale or film. */
  rescale() {
    const { scale, steps, data } = this.player;
    this.slider.max = String(steps - 1);
    this.film.hidden = scale === "rounds" || data.films.length === 1;
    fill(
      this.speed,
      SPEEDS.map((speed) => html("option", { value: speed }, `${speed} ${scale.slice(0, speed > 1 ? undefined : -1)}/s`)),
    );
    byId("by-slot").ariaPressed = String(scale === "slots");
    byId("by-round").ariaPressed = String(scale === "rounds");
    this.#mark();
  }

  #mark() {
    const { scale, steps, data, reel } = this.player;
    const width = this.slider.clientWidth;
    const most = Math.max(Math.floor(width / 62), 2);
    const ticks =
      scale === "slots"
        ? slotTicks(data.films[reel], most)
        : countTicks(0, steps, most).map(({ at }) => ({ at, label: whole(data.frames.rounds[at]) }));
    fill(byId("marks"), tickLabels(ticks, Math.max(steps - 1, 1), 1 - 36 / width));
  }

  show() {
    const { moment, step, playing, speed, scale, recording } = this.player;
    let [time, when] = [`Round ${whole(moment.round)}`, `of rounds 0 to ${whole(recording.rounds - 1)}`];
    if (recording.rounds === 1) when = "the only round";
    if (moment instanceof SlotMoment) {
      const { clock, first } = moment.film;
      [time, when] = [`Slot ${whole(first + step)}`, time];
      if (clock) {
        when = `${[clock.days[clock.day[step]], clock.zone].filter(Boolean).join(", ")}\n${when}, ${time.toLowerCase()}`;
        time = wallTime(clock.second[step]);
      }
    }
    byId("time").textContent = time;
    byId("when").textContent = when;
    byId("play").ariaLabel = playing ? "Pause" : "Play";
    this.slider.value = String(step);
    this.slider.ariaValueText = `${time}, ${when}`;
    // Setting a value that it has already would close a list that the reader has open.
    if (this.speed.value !== String(speed[scale])) this.speed.value = String(speed[scale]);
    if (scale === "slots" && this.film.value !== String(moment.round)) this.film.value = String(moment.round);
  }
}
