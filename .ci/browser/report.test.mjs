// The report in a real browser. Start it with ./run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { choose, drawn, hover, keyAt, modetarget, open, pixels, slide } from "./browser.mjs";

const ROBOT = "../../configs/cleaning_robot.ron";

test("the mode, a slider, an axis and the run each change the picture", async (t) => {
  const page = await open(t, ROBOT);
  const changes = [
    () => choose(page, "run", "none"),
    () => choose(page, "sheet", "dirty1"),
    () => slide(page, 2, 2),
    () => choose(page, "sheet", "dirty2"),
    () => slide(page, 2, 14),
    () => choose(page, "shown-input", "omega"),
    () => choose(page, "y", "theta"),
    () => choose(page, "run", "random environment"),
  ];
  let before = await pixels(page, "input");
  assert.ok(before === (await pixels(page, "input")), "the picture changes by itself");
  for (const change of changes) {
    await change();
    const after = await pixels(page, "input");
    assert.ok(after !== before, `${change} changes nothing`);
    before = after;
  }
});

test("the colours and the values on hover are those of the CSV table", async (t) => {
  const controller = modetarget("robot.mtc", "synth", ROBOT);
  const table = readFileSync(modetarget("robot.csv", "export", controller, "--format", "csv"));
  const rows = table.toString().trim().split(/\r?\n/).slice(1);
  const page = await open(t, controller);
  await choose(page, "x", "theta");
  await choose(page, "shown-input", "omega");
  for (const row of rows.filter((_, index) => index % 4001 === 0)) {
    const [mode, ...values] = row.split(",");
    const [x, y, theta, v, omega] = values.map(Number);
    await choose(page, "sheet", mode);
    await slide(page, 0, (x - 1) / 0.25);
    const place = [(theta + 3.625) / 7.25, (y - 0.875) / 6.75];
    const printed = (value) => String(value).replace("-", "−");
    const lines = (all) => Object.entries(all).map(([name, x]) => `${name} = ${printed(x)}`);
    const expected = [...lines({ x, y, theta }), "winning", ...lines({ v, omega })];
    assert.deepEqual((await hover(page, "winning", ...place)).slice(0, 6), expected);
    assert.equal(await keyAt(page, "input", ...place), printed(omega));
  }
});

test("the timeline shades the modes, and a click on it moves the maps", async (t) => {
  const page = await open(t, ROBOT);
  await choose(page, "run", "random environment");
  const shades = page.locator("#timeline svg svg rect");
  const colours = await shades.evaluateAll((all) => all.map((shade) => shade.getAttribute("fill")));
  assert.ok(new Set(colours).size > 1);
  for (const across of [0.2, 0.5, 0.9]) {
    const [, mode, , , theta] = await hover(page, "timeline", across, 0.5);
    await page.mouse.down();
    await page.mouse.up();
    await drawn(page);
    assert.equal(await page.locator("#sheet option:checked").textContent(), mode);
    assert.equal(await page.locator("label:has(#slider-2) span").textContent(), theta);
  }
});

test("names stay text, on the page and in a saved figure", async (t) => {
  const page = await open(t, "problems/awkward_names.ron");
  const title = `</title></script><script>document.title = 'ran'</script> "θ" <!--`;
  const states = ["</script>", "<!-- 'é' &amp;", "<img src=x>"];
  const texts = (selector) => page.locator(selector).allTextContents();
  assert.deepEqual([await page.title(), await page.textContent("h1")], [title, title]);
  assert.deepEqual(await texts("#x option"), states);
  assert.deepEqual(await texts("#sheet option"), ["<b>左</b>", "=1, ${right}"]);
  assert.ok((await texts("#input text")).includes('Input "ω" ]]> */'));
  assert.equal((await hover(page, "input", 0.01, 0.5))[0], "</script> = 0.5");
  assert.equal(await page.textContent("pre"), readFileSync("problems/awkward_names.ron", "utf8"));
  assert.deepEqual([(await texts("script")).length, await texts("b, img")], [2, []]);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#input .save")]);
  const labels = (file) => {
    const figure = new DOMParser().parseFromString(file, "image/svg+xml");
    return [...figure.querySelectorAll("text")].map((text) => text.textContent);
  };
  const saved = await page.evaluate(labels, readFileSync(await download.path(), "utf8"));
  assert.ok(saved.includes(states[0]) && saved.includes(states[1]), `${saved}`);
});

test("one axis, thinned, with a memory", async (t) => {
  const page = await open(t, "problems/one_axis.ron");
  assert.match(await page.textContent("#atlas"), /thinned: they show 1 cell in 5 along x/);
  await choose(page, "sheet", "pursuing 6 <= x <= 7");
  const lines = await hover(page, "progress", 0.65, 0.5);
  assert.match(lines[0], /^x = 6\.[45]/);
  assert.ok(lines.includes("the memory advances"), `${lines}`);
  assert.ok(!(await hover(page, "progress", 0.15, 0.5)).includes("the memory advances"));
});

test("twelve axes", async (t) => {
  const page = await open(t, "problems/twelve_axes.ron");
  assert.equal(await page.locator("input:visible").count(), 10);
  const row = () => Promise.all([0.1, 0.9].map((across) => keyAt(page, "winning", across, 0.2)));
  assert.deepEqual(await row(), ["goal", "winning"]);
  await slide(page, 11, 0);
  assert.deepEqual(await row(), ["losing", "losing"]);
  assert.match(await page.textContent("#winning"), /in other slices/);
});

test("without a controller, the diagnosis and its sets show", async (t) => {
  const page = await open(t, "problems/no_controller.ron");
  assert.match(await page.textContent(".verdict"), /^No controller/);
  assert.match(await page.textContent("#findings"), /x <= 2/);
  const set = await keyAt(page, "diagnosis", 0.81, 0.42);
  assert.ok((await hover(page, "diagnosis", 0.81, 0.42)).includes(`in: ${set}`), set);
});
