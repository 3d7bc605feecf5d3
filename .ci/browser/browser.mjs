// Writes reports with the binary, and opens them as a user would.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "modetarget-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  // Chromium's sandbox cannot start as root.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Runs a command that writes `name`, and returns the path. Status 1 is a proper "no". */
export function modetarget(name, ...args) {
  const path = join(folder, name);
  const { status, stderr, error } = spawnSync(process.env.MODETARGET, [...args, "-o", path]);
  assert.ok(status === 0 || status === 1, `${error ?? stderr}`);
  return path;
}

/** Opens the report of a file. The test fails if the page logs, throws or asks for anything. */
export async function open(test, file) {
  const url = pathToFileURL(modetarget("report.html", "report", file)).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 1400 }, offline: true });
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) complaints.push(message.text());
  });
  page.on("request", (request) => {
    if (request.url() !== url && !/^(data|blob):/.test(request.url()))
      complaints.push(request.url());
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(url);
  await drawn(page);
  return page;
}

export const drawn = (page) => page.waitForSelector('#atlas[aria-busy="false"]');

export async function choose(page, id, label) {
  await page.selectOption(`#${id}`, { label });
  await drawn(page);
}

export async function slide(page, axis, cell) {
  await page.fill(`#slider-${axis}`, String(cell));
  await drawn(page);
}

/** What the screen shows inside the frame of a map, without its labels and its legend. */
export async function pixels(page, map) {
  return (await page.locator(`#${map} .frame`).screenshot()).toString("base64");
}

/** The lines shown with the pointer at these shares of a figure's width and height. */
export async function hover(page, figure, across, up) {
  const frame = page.locator(`#${figure} .frame`).first();
  const { width, height } = await frame.boundingBox();
  await frame.hover({ position: { x: across * width, y: (1 - up) * height } });
  return page.locator("#tooltip div").allTextContents();
}

/** The label of the key that has the colour of a map at these shares of its width and height. */
export function keyAt(page, map, across, up) {
  const look = async (figure, [across, up]) => {
    const image = figure.querySelector("image");
    await image.decode();
    const bitmap = await createImageBitmap(image);
    const pen = new OffscreenCanvas(1, 1).getContext("2d");
    pen.drawImage(
      bitmap,
      -Math.floor(across * bitmap.width),
      -Math.floor((1 - up) * bitmap.height),
    );
    pen.fillStyle = `rgb(${pen.getImageData(0, 0, 1, 1).data.slice(0, 3)})`;
    return figure.querySelector(`rect[fill="${pen.fillStyle}"] + text`)?.textContent;
  };
  return page.locator(`#${map}`).evaluate(look, [across, up]);
}
