// Measures the pages of the NCCU week and of the example city: their size, the time to open them, and how smoothly they play.

import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { click, launch, visit, wcnsim, work } from "./browser.js";

const nccu = fileURLToPath(new URL("../../../../shared/traces/nccu", import.meta.url));
const scenarios = ["city"];
if (existsSync(nccu)) {
  wcnsim("trace", "import", nccu, "--tz", "Asia/Taipei", "--homes", "residents", "--aliens", "30%", "--out", "nccu");
  scenarios.unshift("nccu");
} else {
  console.log(`The NCCU week is left out, since there is no ${nccu}.`);
}

/** Returns the milliseconds between the frames of the next seconds. */
function frameGaps(seconds) {
  return new Promise((done) => {
    const times = [];
    const note = (time) => {
      if (times.push(time) < 3 || time < times[0] + 1000 * seconds) requestAnimationFrame(note);
      else done(times.slice(1).map((later, i) => later - times[i]));
    };
    requestAnimationFrame(note);
  });
}

const quantile = (values, share) => Math.round(values.toSorted((a, b) => a - b)[Math.floor(share * values.length)]);

const browser = await launch();
const results = {};
for (const scenario of scenarios) {
  const file = wcnsim("view", scenario, "--out", `${scenario}.html`);
  const [opened, gaps] = [[], []];
  const measure = async (page) => {
    opened.push(await page.evaluate(() => performance.getEntriesByName("opened")[0].startTime));
    await page.select("#speed", "8");
    await click(page, "#play");
    gaps.push(...(await page.evaluate(frameGaps, 3)));
  };
  for (let i = 0; i < 3; i++) await visit(browser, file, measure, { width: 1280, height: 800, glides: true });
  results[scenario] = {
    MB: Number((statSync(join(work, file)).size / 1e6).toFixed(2)),
    "ms to open, median": quantile(opened, 0.5),
    "ms a frame, median": quantile(gaps, 0.5),
    "95th percentile": quantile(gaps, 0.95),
  };
}
await browser.close();
console.table(results);
