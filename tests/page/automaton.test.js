import assert from "node:assert/strict";
import test from "node:test";
import { open, openStage, stageNames } from "./browser.js";

test("a match is stepped through, with its states lit", async (t) => {
  const page = await open(t, {}, ["automaton", "(a|b)*abb", "--match", "abb"]);
  await openStage(page, "match");
  const walk = page.locator(".walk").first();
  const states = [];
  for (let step = 0; step < 4; step++) {
    states.push(...(await walk.locator("svg .current").allTextContents()));
    await walk.locator(".forward").click();
  }
  assert.deepEqual(states, ["A", "B", "D", "E"]);
  assert.match(await walk.locator("tr.current").textContent(), /accept/);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await walk.locator("svg .current").textContent(), "D");
  assert.deepEqual(await page.locator(".walk").last().locator("svg .current").allTextContents(), ["0", "1", "2", "4", "7"]);
});

test("keywords stay text", async (t) => {
  const page = await open(t, {}, ["automaton", "--keywords", "</script><img>", "--match", "</script><img>"]);
  for (const stage of await stageNames(page)) {
    await openStage(page, stage);
    assert.equal(await page.locator("img").count(), 0);
    assert.ok((await page.textContent("#stage")).includes("</script><img>"));
  }
});
