// Tests of the parts of the script that need no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Camera } from "../web/camera.js";
import { amount, countTicks, percent, roundUp, wallTime } from "../web/format.js";
import { largest } from "../web/moment.js";
import { matchesOf } from "../web/search.js";

test("amounts keep three or four digits", () => {
  const numbers = [0, -0, 0.012345, -1.5, 999.6, 1234.5, 123456, 2e-7, 3e18];
  assert.deepEqual(numbers.map(amount), ["0", "0", "0.0123", "−1.5", "1,000", "1,235", "123K", "2.00e-7", "3.00e+18"]);
});

test("a part is never rounded to all or nothing", () => {
  assert.deepEqual([0, 0.001, 0.5, 0.999, 1].map(percent), ["0%", "<1%", "50%", ">99%", "100%"]);
});

test("axes have round numbers", () => {
  assert.deepEqual(
    [0.3, 1, 1.1, 60].map((x) => roundUp(x)),
    [0.5, 1, 2, 100],
  );
  assert.deepEqual(countTicks(95, 20, 2), [
    { at: 5, label: "100" },
    { at: 15, label: "110" },
  ]);
  assert.deepEqual([0, 3660, 86399].map(wallTime), ["00:00", "01:01", "23:59:59"]);
});

test("the largest values are those that sorting finds", () => {
  const values = Array.from({ length: 200 }, (_, i) => (i * 7919) % 31);
  assert.deepEqual(largest(values, 9), [...values.keys()].sort((a, b) => values[b] - values[a]).slice(0, 9));
  assert.deepEqual(largest([0, 2, 0], 3), [1]);
});

test("a whole id is found first, however many start with it", () => {
  const ids = [...Array.from({ length: 20 }, (_, i) => `s1${i}`), "xs1"];
  const found = matchesOf({ aps: { ids }, users: { ids: ["S1"] } }, " s1 ");
  assert.deepEqual(found.slice(0, 2), [
    { kind: "user", index: 0 },
    { kind: "ap", index: 0 },
  ]);
});

test("zooming keeps the point under the mouse, and the whole map fits", () => {
  const aps = { x: Float32Array.of(0, 400, 1000), y: Float32Array.of(0, 300, 500), spacing: 10 };
  const camera = Object.assign(new Camera(aps), { width: 800, height: 600 });
  const [xs, ys] = [new Float32Array(3), new Float32Array(3)];
  camera.project(aps, xs, ys);
  assert.ok(xs[0] > 0 && xs[2] < 800 && ys[2] > 0 && ys[2] < ys[0] && ys[0] < 600);
  const [x, y] = [xs[1], ys[1]];
  camera.zoomBy(3, x, y);
  camera.project(aps, xs, ys);
  assert.ok(Math.hypot(xs[1] - x, ys[1] - y) < 0.01 && xs[0] < 0);
});
