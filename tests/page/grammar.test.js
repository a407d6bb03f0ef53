import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { chooseLine, lit, open, openStage, stageNames } from "./browser.js";

const EXPRESSIONS = { "g.txt": readFileSync(new URL("../../examples/grammars/expressions.txt", import.meta.url)) };

test("a parse is stepped through, and its tree grows", async (t) => {
  const page = await open(t, EXPRESSIONS, ["grammar", "g.txt", "--method", "slr", "--parse", "id * id"]);
  await openStage(page, "parse");
  const walk = page.locator(".walk");
  const made = [];
  for (let step = 0; step < 8; step++) {
    made.push(await walk.locator("svg .current").textContent());
    assert.equal(await walk.locator("svg .future").count(), 7 - step);
    await walk.locator(".forward").click();
  }
  assert.deepEqual(made, ["id", "F", "T", "*", "id", "F", "T", "E"]);
  assert.match(await walk.locator("tr.current").textContent(), /accept/);
});

test("a rule lights its items, and its steps of a derivation", async (t) => {
  const page = await open(t, EXPRESSIONS, ["grammar", "g.txt", "--method", "slr", "--parse", "id * id"]);
  await chooseLine(page, 2);
  await openStage(page, "states");
  assert.match(await lit(page, "#stage"), /T → T \* • F/);
  assert.doesNotMatch(await lit(page, "#stage"), /E →/);
  await openStage(page, "parse");
  assert.match(await lit(page, "#stage"), /⇒ ⟨T \* F⟩/);
});

test("a transformation is stepped through", async (t) => {
  const page = await open(t, EXPRESSIONS, ["grammar", "g.txt", "--transform"]);
  await openStage(page, "transform");
  await page.waitForSelector(".steps");
  await page.keyboard.press("ArrowRight");
  await page.waitForSelector(".step .added");
  assert.match((await page.locator(".step .added").allTextContents()).join(), /T' → \* F T' \| ε/);
});

test("the names of symbols stay text", async (t) => {
  const names = ["</script>", "<img/src=x/onerror=alert(1)>", "<!--"];
  const files = { "g.txt": `<b> ::= ${names.join(" ")} <b> | ε\n` };
  for (const method of ["ll1", "lalr"]) {
    const page = await open(t, files, ["grammar", "g.txt", "--method", method, "--parse", names.join(" ")]);
    for (const stage of (await stageNames(page)).slice(1)) {
      await openStage(page, stage);
      assert.equal(await page.locator("img, b").count(), 0);
      assert.ok((await page.textContent("#stage")).includes("</script>"), stage);
    }
  }
});
