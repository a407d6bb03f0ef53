// Takes the manual's pictures afresh: LATHE=… CHROMIUM=… node tests/page/pictures.js

import { readFileSync } from "node:fs";
import test from "node:test";
import { fileURLToPath } from "node:url";
import { chooseLine, open, openStage } from "./browser.js";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

test("the pictures are taken", async (t) => {
  const files = { "sum.c": readFileSync(inProject("examples/sum.c")) };
  const command = ["explain", "sum.c", "-O2", "-fno-tree-vectorize"];
  const page = await open(t, files, command, { viewport: { width: 1400, height: 860 } });
  for (const stage of ["tree", "cfg", "pass2"]) {
    await openStage(page, stage);
    await chooseLine(page, 9);
    await page.screenshot({ path: inProject(`docs/pictures/${stage}.png`) });
  }
});
