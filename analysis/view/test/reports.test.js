// Opens the reports on a phone's screen. The Go tests of the command look at their figures in a wide window.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launch, TOWN, text, visit, wcnsim } from "./browser.js";

let browser;
before(async () => {
  browser = await launch();
});
after(() => browser.close());

for (const command of [
  ["run", TOWN],
  ["validate", TOWN, "--replications", "30"],
  ["sweep", TOWN, "--vary", "joining.fee=0.1,0.3"],
  ["diff", TOWN, TOWN, "--set-b", "pass_price=0.3"],
  ["price", "small", "--groups", "2", "--frontier"],
  ["trace", "compare", "campus", "--replications", "2"],
]) {
  test(`the report of ${command[0]} leads with its answer, and fits a narrow window`, () => {
    wcnsim(...command, "--out", command[0]);
    const look = async (page) => {
      assert.match(await text(page, "main > :first-child"), /operator.*\d/);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      assert.equal(await page.$("img, script"), null);
    };
    return visit(browser, wcnsim("report", command[0]), look, { width: 360, height: 640 });
  });
}
