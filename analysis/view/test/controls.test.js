// Uses a page as a reader does: with the mouse, with the keyboard, in a narrow window and in a notebook.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { cells, click, drawn, find, launch, press, seek, TOWN, text, visit, wcnsim, work } from "./browser.js";

let browser;
before(async () => {
  browser = await launch();
  wcnsim("view", TOWN, "--out", "town.html");
});
after(() => browser.close());

const inTown = (use, viewport) => visit(browser, "town.html", use, viewport);
const step = (page) => page.$eval("#slider", (slider) => slider.valueAsNumber);
const picture = (page) => page.$eval("#map", (canvas) => canvas.toDataURL());

/** Returns where the operator's AP is on the screen, which alone has its colour. */
function operatorsAP(page) {
  return page.$eval("#map", (canvas) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const { left, top } = canvas.getBoundingClientRect();
    let [x, y, n] = [0, 0, 0];
    for (let i = 0; i < data.length / 4; i++) {
      if (data[4 * i] === 0 && data[4 * i + 1] === 0x9e) [x, y, n] = [x + (i % width), y + Math.floor(i / width), n + 1];
    }
    return { x: left + x / n, y: top + y / n };
  });
}

test("the buttons step, play and pause", () =>
  inTown(async (page) => {
    await seek(page, 47);
    const before = await picture(page);
    assert.match(await text(page, "#now"), /^23:30Mon/);
    await click(page, "#forward");
    assert.match(await text(page, "#now"), /^00:00Tue/);
    await click(page, "#back");
    assert.equal(await step(page), 47);
    await click(page, "#play");
    await page.waitForFunction(() => document.getElementById("slider").valueAsNumber > 48);
    await click(page, "#play");
    const paused = await step(page);
    assert.notEqual(await picture(page), before);
    await page.select("#speed", "128");
    await drawn(page);
    assert.equal(await step(page), paused);
    await click(page, "#play");
    await page.waitForSelector('#play[aria-label="Play"]');
    assert.equal(await step(page), 95, "it stops at the end");
    await click(page, "#by-round");
    await click(page, "#forward");
    assert.equal(await text(page, "#time"), "Round 1");
    await click(page, "#by-slot");
    assert.match(await text(page, "#when"), /Round 1, slot 95/);
    await click(page, "#charts .plot");
    assert.ok(Math.abs((await step(page)) - 48) <= 1, "a click in the middle of a chart goes there");
  }));

test("the keyboard does as much", () =>
  inTown(async (page) => {
    await press(page, "Home", "ArrowRight", "ArrowRight", "ArrowLeft");
    assert.equal(await step(page), 1);
    await press(page, "]", "]", "[");
    assert.equal(await page.$eval("#speed", (select) => select.value), "8");
    await press(page, "Space");
    await page.waitForFunction(() => document.getElementById("slider").valueAsNumber > 2);
    await press(page, "Space", "t", "End");
    assert.equal(await text(page, "#time"), "Round 5");
    const pixelsPerMetre = () => page.$eval("#ruler", (ruler) => ruler.lastChild.offsetWidth / Number.parseInt(ruler.textContent, 10));
    const [whole, scale, from] = [await picture(page), await pixelsPerMetre(), await operatorsAP(page)];
    await press(page, "d");
    assert.equal(Math.round(from.x - (await operatorsAP(page)).x), 60);
    await press(page, "+");
    assert.ok(Math.abs((await pixelsPerMetre()) / scale - 1.6) < 0.05);
    await press(page, "0");
    assert.equal(await picture(page), whole);
    await find(page, "user", "cat"); // its letters are shortcuts outside the search box
    assert.equal(await text(page, "#panel h2"), " User cat");
    await press(page, "Escape", "?");
    assert.equal(await text(page, "#panel h2"), "The network");
    assert.ok(await page.$("dialog[open]"));
  }));

test("the mouse pans, zooms and selects", () =>
  inTown(async (page) => {
    const from = await operatorsAP(page);
    await page.mouse.move(from.x, from.y);
    assert.match(await text(page, "#tip"), /^東京駅Operator/);
    await page.mouse.down();
    await page.mouse.move(from.x - 100, from.y + 80, { steps: 3 });
    await page.mouse.up();
    await page.mouse.wheel({ deltaY: -200 });
    await drawn(page);
    const to = await operatorsAP(page);
    assert.ok(Math.hypot(to.x - from.x + 100, to.y - from.y - 80) < 3, "the AP stays under the mouse");
    assert.equal(await text(page, "#panel h2"), "The network", "a drag is no click");
    await page.mouse.click(to.x, to.y);
    await drawn(page);
    assert.equal(await text(page, "#panel h2"), " AP 東京駅");
    const [[guest]] = await cells(page, "game");
    await click(page, "table.game button");
    assert.equal(await text(page, "#panel h2 bdi"), guest);
    assert.match(await text(page, ".present"), /^Now at 東京駅/);
    const byGuests = await picture(page);
    await page.select("#size", "payments");
    await drawn(page);
    assert.notEqual(await picture(page), byGuests);
  }));

test("ids stay text", () =>
  inTown(async (page) => {
    for (const [kind, id] of [
      ["AP", "</script>"],
      ["user", "<img src=x onerror=alert(1)>"],
      ["user", "<!--"],
      ["user", "007"],
    ]) {
      await find(page, kind, id);
      assert.equal(await text(page, "#panel h2 bdi"), id);
      assert.equal(await page.$("img"), null);
    }
    await press(page, "/", "z");
    assert.equal(await text(page, "#found"), "No such id");
  }));

test("nothing sticks out of a narrow window", async () => {
  for (const width of [340, 800]) {
    await inTown(
      async (page) => {
        await find(page, "user", "<img");
        const outside = await page.$$eval("body, button, input, select, table, figure, h2", (all) =>
          all.filter((element) => element.getBoundingClientRect().right > innerWidth + 1).map((element) => element.outerHTML.slice(0, 60)),
        );
        assert.deepEqual(outside, []);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
        assert.ok(await page.$eval("#map", (map) => map.clientHeight >= 150 && map.clientWidth >= 300));
      },
      { width, height: 640 },
    );
  }
});

test("it plays in a notebook's frame", async () => {
  const quoted = readFileSync(join(work, "town.html"), "utf8").replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  const frame = `<iframe sandbox="allow-scripts" width="1000" height="640" srcdoc="${quoted}"></iframe>`;
  writeFileSync(join(work, "notebook.html"), `<!doctype html><meta charset="utf-8">${frame}`);
  await visit(browser, "notebook.html", async (page) => {
    const inner = await (await page.$("iframe")).contentFrame();
    await inner.waitForFunction(() => document.getElementById("time")?.textContent);
    await inner.click("#by-round");
    await inner.waitForFunction(() => document.getElementById("time").textContent === "Round 0");
    await inner.click("#help");
    await inner.click("dialog .close");
    await inner.waitForFunction(() => !document.querySelector("dialog[open]"));
  });
});

test("a network that tips dies or thrives as its rounds play", async () => {
  for (const [start, low, high] of [
    [0.1, 0, 20],
    [0.4, 1500, 1700], // the closed form gives 80% of 2,000
  ]) {
    const sets = ["learning=best-response", `joining.start=${start}`, "slots=1000", "rounds=15"].flatMap((set) => ["--set", set]);
    await visit(browser, wcnsim("view", "tipping", ...sets, "--out", `${start}.html`), async (page) => {
      await press(page, "End");
      const members = Number((await text(page, "#charts figure:last-child b")).replace(",", ""));
      assert.ok(members >= low && members <= high, `${members} members from a start at ${start}`);
      assert.match(await text(page, "#sampling"), /Of a round's 1,000 slots, 0 to 499 are shown/);
    });
  }
});
