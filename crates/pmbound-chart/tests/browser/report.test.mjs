// The report's chart as a planner uses it. `.ci/browser` runs this, and names the two programs.
// What is drawn is judged by the canvas's pixels, and by what pointing at it shows.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const ON_TIME = [0xa9, 0xcd, 0xf0, 0xff];
const ODD_NAME = "</script><!--<img src=x>";

// Writes the report of a plan in which job k is fixed at `places[k]`, as [machine, start].
function report(name, shop, ids, processing, places) {
  const jobs = ids.map((id, k) => ({ id, processing, fixed: { machine: places[k][0], start: places[k][1] } }));
  writeFileSync(`${name}.json`, JSON.stringify({ ...shop, jobs }));
  const flags = ["--iterations=0", "--threads=1", "--json", `--report=${name}.html`];
  execFileSync(process.env.PMBOUND, ["solve", `${name}.json`, ...flags], { maxBuffer: 1e8 });
  return pathToFileURL(`${name}.html`).href;
}

// Opens a report, and requires that nothing else is asked for and that no script fails.
async function withPage(url, use, options = {}) {
  // Chromium cannot start its sandbox as root.
  const chromiumSandbox = process.getuid?.() !== 0;
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, chromiumSandbox });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1400 }, offline: true, ...options });
    const events = [];
    page.on("request", (request) => events.push(request.url()));
    page.on("pageerror", (error) => events.push(error));
    page.on("console", (message) => message.type() === "error" && events.push(message.text()));
    await page.goto(url);
    await use(page);
    assert.deepEqual(events, [url]);
  } finally {
    await browser.close();
  }
}

// The name of the job under the pointer, at this share of the width in a lane of so many.
async function jobAt(page, share, lane = 0, lanes = 1) {
  const box = await page.locator("#chart").boundingBox();
  await page.mouse.move(box.x + 37 + share * (box.width - 49), box.y + 24 + ((lane + 0.5) / lanes) * (box.height - 24));
  const tip = page.locator("#tip");
  return (await tip.isVisible()) ? (await tip.textContent()).match(/^job (.*?): /)[1] : null;
}

// The share of the canvas's width that has a colour, in the row near the foot of the last lane.
function shareOf(page, colour) {
  return page.evaluate(async (colour) => {
    await new Promise(requestAnimationFrame);
    const canvas = document.getElementById("chart");
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height - 9, canvas.width, 1);
    const has = (x) => colour.every((value, channel) => data[4 * x + channel] === value);
    return Array.from({ length: canvas.width }, (_, x) => x).filter(has).length / canvas.width;
  }, colour);
}

// 3,000 jobs of length 10 on three machines: PO-k runs from 10 * (k mod 1000).
const ids = Array.from({ length: 3000 }, (_, k) => (k === 2999 ? ODD_NAME : `PO-${k}`));
const many = report("many", { machines: 3 }, ids, 10, ids.map((_, k) => [1 + Math.floor(k / 1000), 10 * (k % 1000)]));
const numberAt = async (page, share) => Number((await jobAt(page, share, 0, 3)).slice(3));
const near = (actual, expected, slack) => assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not ${expected}`);

test("the chart zooms by button, wheel and key, and moves by dragging", () =>
  withPage(many, async (page) => {
    near(await numberAt(page, 0.25), 250, 8);
    await page.click("#zoom-in");
    await page.click("#zoom-in");
    assert.equal(await page.textContent("#zoom"), "zoom 4×");
    near(await numberAt(page, 0.25), 437, 4);

    await page.mouse.down();
    await jobAt(page, 0.75, 0, 3);
    await page.mouse.up();
    near(await numberAt(page, 0.74), 435, 4);

    // The wheel keeps the job that is under the pointer there.
    const before = await numberAt(page, 0.1);
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, -400);
    await page.keyboard.up("Control");
    await page.getByText("zoom 16×").waitFor();
    near(await numberAt(page, 0.101), before, 1);
    near(await numberAt(page, 0.9), before + 50, 2);

    await page.press("#chart", "-");
    assert.equal(await page.textContent("#zoom"), "zoom 8×");
    await page.click("#zoom-all");
    near(await numberAt(page, 0.9), 900, 8);
  }));

test("a search brings its job to the middle, and Enter goes to the next match", () =>
  withPage(many, async (page) => {
    await page.fill("#search", "po-1234");
    assert.match(await page.textContent("#found"), /^On M2: job PO-1234: 2340 to 2350/);
    assert.equal(await jobAt(page, 0.5, 1, 3), "PO-1234");
    assert.equal(await jobAt(page, 0.57, 1, 3), "PO-1235");

    // PO-123 comes first as the exact match, and PO-1230 to PO-1239 follow.
    await page.fill("#search", "PO-123");
    assert.match(await page.textContent("#found"), /^Match 1 of 11 .*job PO-123:/);
    await page.press("#search", "Enter");
    assert.equal(await jobAt(page, 0.5, 1, 3), "PO-1230");

    await page.fill("#search", ODD_NAME);
    assert.equal(await jobAt(page, 0.98, 2, 3), ODD_NAME);
    assert.equal(await page.locator("img").count(), 0);
    await page.fill("#search", "PO-3000");
    assert.equal(await page.textContent("#found"), "No job has such a name.");
  }));

// Two jobs of length 10, with a night of 80 between them.
const night = report("night", { machines: 1, downtime: [{ start: 10, end: 90 }] }, ["a", "b"], 10, [[1, 0], [1, 90]]);

test("the night is folded away, and can be unfolded", () =>
  withPage(night, async (page) => {
    near(await shareOf(page, ON_TIME), 0.95, 0.04);
    assert.deepEqual([await jobAt(page, 0.4), await jobAt(page, 0.6)], ["a", "b"]);
    await page.uncheck("#fold");
    near(await shareOf(page, ON_TIME), 0.19, 0.02);
    assert.deepEqual([await jobAt(page, 0.05), await jobAt(page, 0.4)], ["a", null]);
  }));

test("without scripts, the page still shows the chart", () =>
  withPage(night, async (page) => {
    assert.ok(await page.locator("svg.gantt").isVisible());
    assert.ok(await page.locator("#viewer").isHidden());
  }, { javaScriptEnabled: false }));
