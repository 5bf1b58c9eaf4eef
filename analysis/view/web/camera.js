// Which part of the map is in the window. The map's y grows upwards, and the screen's downwards.

/** @import {Data} from "./data.js" */

export class Camera {
  /** @param {Pick<Data["aps"], "x" | "y" | "spacing">} aps */
  constructor({ x, y, spacing }) {
    this.spacing = spacing;
    this.low = { x: Infinity, y: Infinity };
    this.high = { x: -Infinity, y: -Infinity };
    for (let ap = 0; ap < x.length; ap++) {
      this.low = { x: Math.min(this.low.x, x[ap]), y: Math.min(this.low.y, y[ap]) };
      this.high = { x: Math.max(this.high.x, x[ap]), y: Math.max(this.high.y, y[ap]) };
    }
    this.width = 1;
    this.height = 1;
    /** The point of the map in the middle of the window. */
    this.centre = { x: 0, y: 0 };
    /** 1 shows the whole map, whatever the window's size. */
    this.zoom = 1;
    this.fit();
  }

  /** Pixels for a unit of the map. */
  get scale() {
    const margin = 36; // pixels, for the guests and the label of an AP at the edge
    const across = Math.max(this.width - 2 * margin, 1) / (this.high.x - this.low.x + 0.7 * this.spacing);
    const down = Math.max(this.height - 1.6 * margin, 1) / (this.high.y - this.low.y + 0.7 * this.spacing);
    return Math.min(across, down) * this.zoom;
  }

  fit() {
    this.centre = { x: (this.low.x + this.high.x) / 2, y: (this.low.y + this.high.y) / 2 };
    this.zoom = 1;
  }

  /**
   * Moves the picture by some pixels. The middle of the window stays on the map, so that it cannot be lost.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const { scale, low, high, spacing } = this;
    this.centre = {
      x: Math.max(low.x - spacing, Math.min(this.centre.x - right / scale, high.x + spacing)),
      y: Math.max(low.y - spacing, Math.min(this.centre.y + down / scale, high.y + spacing)),
    };
  }

  /**
   * Zooms around a pixel, which keeps its point of the map.
   * @param {number} factor
   */
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const closest = Math.max((500 * this.zoom) / (this.scale * this.spacing), 1); // neighbours are then 500 pixels apart
    const zoom = Math.max(0.5, Math.min(this.zoom * factor, closest));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    this.pan((this.width / 2 - x) * growth, (this.height / 2 - y) * growth);
  }

  /**
   * Brings a point of the map into the window, close enough to tell it from its neighbours.
   * @param {number} x
   * @param {number} y
   */
  reveal(x, y) {
    const apart = 45; // pixels
    this.zoom *= Math.max(apart / (this.scale * this.spacing), 1);
    if (this.zoom > 1) this.centre = { x, y };
    else this.fit();
  }

  /**
   * Writes the pixels of all APs.
   * @param {Pick<Data["aps"], "x" | "y">} aps
   * @param {Float32Array} xs
   * @param {Float32Array} ys
   */
  project({ x, y }, xs, ys) {
    const { scale, centre, width, height } = this;
    for (let ap = 0; ap < x.length; ap++) {
      xs[ap] = width / 2 + (x[ap] - centre.x) * scale;
      ys[ap] = height / 2 - (y[ap] - centre.y) * scale;
    }
  }
}
