// Opens pages that `lathe` writes in headless Chromium. The variables LATHE and CHROMIUM name the two programs.
// Chromium has no sandbox for root; where the kernel allows it none either, set LATHE_CHROMIUM_SANDBOX=off.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "lathe-page-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, chromiumSandbox: process.env.LATHE_CHROMIUM_SANDBOX !== "off" && process.getuid() !== 0 });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Writes `files`, runs `lathe` on them, and opens its page. The test fails on a script error or a request. */
export async function open(test, files, words, options = {}) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  execFileSync(process.env.LATHE, [...words, "-o", "page.html"], { cwd: folder });
  const page = await browser.newPage({ offline: true, ...options });
  const address = pathToFileURL(join(folder, "page.html")).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  test.after(() => assert.deepEqual(faults, []));
  await page.goto(address);
  return page;
}

export const openStage = (page, name) => page.click(`nav [data-stage="${name}"]`);
export const chooseLine = (page, line) => page.click(`#source [data-line="${line}"]`);
export const lit = async (page, within) => (await page.locator(`${within} .lit`).allTextContents()).join("\n");
export const stageNames = (page) => page.locator("nav button").allTextContents();
