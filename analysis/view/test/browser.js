// What the tests in Chromium share. .ci/javascript builds wcnsim, and says where it and the libraries are.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

// Unlike import, require looks in NODE_PATH.
const require = createRequire(import.meta.url);

export const TOWN = fileURLToPath(new URL("../testdata/town.yaml", import.meta.url));

/** The folder in which the commands run. */
export const work = mkdtempSync(join(tmpdir(), "wcnsim-pages-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));

/** Runs a command, and returns what it prints. For view and report that is the page's path. */
export function wcnsim(...args) {
  return execFileSync(process.env.WCNSIM, args, { cwd: work, encoding: "utf8", stdio: "pipe" }).trim();
}

/** Returns the rows of an Arrow table, as read by a library that did not write it. */
export function rows(table) {
  const { tableFromIPC } = require("apache-arrow");
  const plain = (row) => Object.fromEntries([...row].map(([name, value]) => [name, typeof value === "bigint" ? Number(value) : value]));
  return readdirSync(join(work, table)).flatMap((part) => [...tableFromIPC(readFileSync(join(work, table, part)))].map(plain));
}

export function launch() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const args = process.getuid() === 0 ? ["--no-sandbox"] : []; // Chromium does not start as root with its sandbox
  return require("puppeteer-core").launch({ executablePath, args, pipe: true, timeout: 120_000 });
}

/** Opens a page, lets use work on it, and fails if it logged anything, opened a dialog or asked for another file. */
export async function visit(browser, file, use, viewport = { width: 1280, height: 800 }) {
  const [page, url, faults] = [await browser.newPage(), pathToFileURL(join(work, file)).href, []];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || request.url().startsWith("data:") || faults.push(request.url()));
  try {
    await page.setViewport(viewport);
    await page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: viewport.glides ? "no-preference" : "reduce" }]);
    await page.goto(url);
    await page.waitForFunction(() => !document.getElementById("status"));
    await use(page);
  } finally {
    await page.close();
  }
  assert.deepEqual(faults, []);
}

/** Waits until the page has drawn what was asked of it. */
export function drawn(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}

export async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await drawn(page);
  }
}

export async function click(page, selector) {
  await page.click(selector);
  await drawn(page);
}

export function text(page, selector) {
  return page.$eval(selector, (element) => element.textContent);
}

/** Returns the texts of the cells of a table of the panel, by row. */
export function cells(page, name) {
  return page.$$eval(`#panel table.${name} tr:has(td)`, (all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

/** Selects an "AP" or a "user" through the search box. */
export async function find(page, kind, id) {
  await press(page, "/");
  await page.keyboard.sendCharacter(id);
  const kinds = await page.$$eval("#found .soft", (all) => all.map((element) => element.textContent));
  await press(page, ...Array(kinds.indexOf(kind)).fill("ArrowDown"), "Enter");
}

/** Drags the slider to a step. */
export async function seek(page, step) {
  await page.$eval("#slider", (slider, value) => Object.assign(slider, { value }).dispatchEvent(new Event("input")), step);
  await drawn(page);
}
