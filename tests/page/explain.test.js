import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { chooseLine, lit, open, openStage, stageNames } from "./browser.js";

const SUM = { "sum.c": readFileSync(new URL("../../examples/sum.c", import.meta.url)) };
const EXPLAIN = ["explain", "sum.c", "-O2"];

test("a line lights its items in each stage, and no others", async (t) => {
  const page = await open(t, SUM, EXPLAIN);
  await chooseLine(page, 9);
  const expected = { tokens: /\+=/, tree: /deref/, tac: /sum = sum \+/, cfg: /sum = sum \+/, passes: /mul/, assembly: /imul/ };
  for (const [stage, pattern] of Object.entries(expected)) {
    await openStage(page, stage);
    assert.match(await lit(page, "#stage"), pattern);
    assert.doesNotMatch(await lit(page, "#stage"), /count|ret/);
  }
  await openStage(page, "overview");
  assert.match(await lit(page, '#stage [data-stage="assembly"]'), /imul/);
});

test("an item lights its line, and a stage follows a line to its function", async (t) => {
  const page = await open(t, SUM, EXPLAIN);
  await openStage(page, "assembly");
  await page.click("#stage >> text=call printf");
  assert.match(await lit(page, "#source"), /^16\s+printf/);
  await openStage(page, "cfg");
  assert.equal(await page.inputValue("#stage select"), "main");
  await chooseLine(page, 8);
  await page.click("#stage svg >> text=return sum");
  assert.match(await lit(page, "#source"), /^10\s+return sum/);
});

test("the keyboard chooses lines, stages, steps and items", async (t) => {
  const page = await open(t, SUM, EXPLAIN);
  for (let line = 0; line < 9; line++) await page.keyboard.press("ArrowDown");
  assert.match(await lit(page, "#source"), /^9/);
  for (let tab = (await stageNames(page)).indexOf("passes"); tab > 0; tab--) await page.keyboard.press("]");
  for (let step = 0; step < 2; step++) await page.keyboard.press("ArrowRight");
  assert.match(await page.inputValue(".steps select"), /promote/);
  assert.match((await page.locator(".step .added").allTextContents()).join(), /phi/);
  await page.focus(".step table");
  await page.keyboard.press("End");
  assert.match(await lit(page, "#source"), /^10/);
});

test("source text stays text", async (t) => {
  const attack = "</script><img src=x onerror=alert(1)><!--/*DATA*/";
  const page = await open(t, { "<b>.c": `int puts(const char *);\nint main(void) { return puts("${attack}"); }` }, ["explain", "<b>.c"]);
  await chooseLine(page, 2);
  for (const stage of await stageNames(page)) {
    await openStage(page, stage);
    assert.equal(await page.locator("img, b").count(), 0);
    if (["tokens", "tree"].includes(stage)) assert.ok((await lit(page, "#stage")).includes(attack));
  }
  assert.equal(await page.textContent("h1"), "<b>.c");
});

test("it fits a narrow screen, and follows the reader's theme", async (t) => {
  const page = await open(t, SUM, EXPLAIN, { viewport: { width: 360, height: 640 }, colorScheme: "dark" });
  for (const stage of await stageNames(page)) {
    await openStage(page, stage);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  }
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
  assert.ok((await red()) < 64);
  await page.click("#theme");
  assert.ok((await red()) > 192);
});

test("of a long file, only what is near the screen is built", async (t) => {
  const functions = Array.from({ length: 500 }, (_, n) => `int f${n}(int x) {\n  while (x < ${n}) x += x + 1;\n  return x;\n}\n`);
  const page = await open(t, { "long.c": `${functions.join("")}int main(void) { return 0; }` }, ["explain", "long.c"]);
  await page.keyboard.press("End");
  await page.keyboard.press("PageUp");
  for (const stage of await stageNames(page)) {
    await openStage(page, stage);
    assert.ok((await page.locator("*").count()) < 20_000, stage);
  }
  await openStage(page, "tokens");
  assert.match(await lit(page, "#stage"), /f495/);
});
