// Holds the numbers that a page prints against the Arrow tables of the same run.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { cells, click, drawn, find, launch, press, rows, seek, TOWN, text, visit, wcnsim } from "./browser.js";

const SLOTS = 96;
const tables = {};
let browser;
let file;

before(async () => {
  browser = await launch();
  wcnsim("run", TOWN, "--record", "slots", "--out", "town");
  file = wcnsim("view", "town", "--replication", "1");
  for (const name of ["rounds", "user_rounds", "ap_rounds", "slots"]) {
    tables[name] = rows(`town/${name}`).filter(({ replication }) => replication === 1);
  }
  tables.owners = Object.fromEntries(rows("town/aps").map(({ ap, owner }) => [ap, owner]));
});
after(() => browser.close());

const where = (table, like) => tables[table].filter((row) => Object.entries(like).every(([name, value]) => row[name] === value));
const total = (some, column) => some.reduce((sum, row) => sum + row[column], 0);
const guests = (like) => where("slots", like).filter(({ ap, user }) => tables.owners[ap] !== user);

/** The page prints three digits, and whole percents. */
function same(shown, want, what) {
  const number = Number.parseFloat(shown.replace("−", "-").replace(/[<>,]/g, ""));
  const off = shown.endsWith("%") ? Math.abs(number / 100 - want) <= 0.01 : Math.abs(number - want) <= 0.0051 * Math.abs(want);
  assert.ok(off, `${what}: the page has ${shown}, and the table ${want}`);
}

async function tiles(page) {
  const all = await page.$$eval(".tiles div", (found) => found.map((tile) => [tile.lastChild.textContent, tile.firstChild.textContent]));
  return Object.fromEntries(all);
}

test("the rounds are those of the tables", () =>
  visit(browser, file, async (page) => {
    await click(page, "#by-round");
    for (const row of tables.rounds) {
      await seek(page, row.round);
      const shown = await tiles(page);
      same(shown["operator's revenue"], row.operator_revenue / SLOTS, "revenue");
      same(shown["paid by guests"], row.payments / SLOTS, "payments");
      same(shown["paid in fees"], row.fees / SLOTS, "fees");
      same(shown["members, of 3"], row.members, "members");
      same(shown["round's coverage"], row.coverage, "coverage");
      same(shown.guests, total(where("ap_rounds", { round: row.round }), "visits") / SLOTS, "guests");
      const charts = await page.$$eval("#charts figcaption b", (all) => all.map((reading) => reading.textContent));
      assert.deepEqual(charts, [shown["operator's revenue"], shown.guests, shown["members, of 3"]]);
    }
    for (const { ap } of where("ap_rounds", { round: 0 })) {
      await find(page, "AP", ap);
      for (const row of where("ap_rounds", { ap })) {
        await seek(page, row.round);
        const shown = await tiles(page);
        same(shown["guests per slot"], row.visits / SLOTS, `guests of ${ap}`);
        same(shown["payments per slot"], row.payments / SLOTS, `payments at ${ap}`);
        same(shown["of that, to the owner"], row.earned / SLOTS, `earned at ${ap}`);
      }
    }
  }));

test("every user's account is that of the tables", () =>
  visit(browser, file, async (page) => {
    await click(page, "#by-round");
    assert.equal(new Set(tables.user_rounds.map(({ membership }) => membership)).size, 4, "the run should have every plan");
    for (const { user } of where("user_rounds", { round: 0 })) {
      await find(page, "user", user);
      for (const { round, membership, utility, paid, earned, fee, sharing_cost } of where("user_rounds", { user })) {
        await seek(page, round);
        const account = Object.fromEntries(await cells(page, "account"));
        const payoff = (utility - paid + earned - fee - sharing_cost) / SLOTS;
        same(account["Paid as a guest"], -paid / SLOTS, `paid by ${user}`);
        same(account["Fee to the operator"] ?? "0", -fee / SLOTS, `fee of ${user}`);
        same(account["Cost of sharing"] ?? "0", -sharing_cost / SLOTS, `cost of ${user}`);
        same(account.Payoff, payoff, `payoff of ${user}`);
        const [plan, offer] = (await cells(page, "offers")).find((row) => row[2] === "his plan");
        assert.equal(plan.toLowerCase(), membership);
        same(offer, payoff, `what his plan pays ${user}`);
      }
    }
  }));

test("the slots of a round add up to it, with those who were turned away", () =>
  visit(browser, file, async (page) => {
    const { round, coverage, operator_revenue } = tables.rounds.find((row) => row.coverage < 1 && row.earned > 0);
    await page.select("#film", String(round));
    let [revenue, refused] = [0, 0];
    for (let slot = 0; slot < SLOTS; slot++) {
      await seek(page, slot);
      const shown = await tiles(page);
      same(shown.guests, guests({ round, slot }).length, "guests");
      same(shown["paid by guests"], total(guests({ round, slot }), "paid"), "payments");
      revenue += Number(shown["operator's revenue"]);
      refused += Number(Object.fromEntries(await cells(page, "whereabouts"))["Turned away at a closed AP"]);
    }
    same(String(revenue), operator_revenue, "the slots' revenue");
    const served = guests({ round }).length;
    assert.equal(refused, Math.round(served / coverage) - served);
  }));

test("an AP's game is that of the table of slots, at the price of the hour", () =>
  visit(browser, file, async (page) => {
    const crowded = guests({}).filter(({ round, slot, ap }) => guests({ round, slot, ap }).length > 1);
    const prices = new Set();
    for (const { round, slot, ap } of crowded.filter((_, i) => i % 19 === 0)) {
      await page.select("#film", String(round));
      await drawn(page);
      await seek(page, slot);
      await find(page, "AP", ap);
      const [shown, want] = [await cells(page, "game"), guests({ round, slot, ap })];
      assert.equal(shown.length, want.length);
      const hour = Number.parseInt(await text(page, "#time"), 10);
      const price = 1.5 * (hour < 7 || hour === 23 ? 0.5 : hour >= 17 && hour < 20 ? 2 : 1);
      assert.equal(hour, Math.floor(slot / 2) % 24);
      same((await tiles(page))["price of a whole slot"], price, "price");
      prices.add(price);
      want.forEach(({ user, access_time, rate, paid }, i) => {
        assert.equal(shown[i][0], user);
        assert.equal(shown[i][1].replace("Alien", "Out").toLowerCase(), where("user_rounds", { round, user })[0].membership);
        same(shown[i][2], access_time, "access time");
        same(shown[i][3], rate, "rate");
        same(shown[i][4], paid, "payment");
      });
      await press(page, "Escape");
    }
    assert.ok(prices.size > 1, "the games should be of several prices");
  }));
