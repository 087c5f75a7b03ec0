import { expect } from "@playwright/test";
import { kenning, test } from "./support.js";

test("a file, its answer and its stages", async ({ user, page }) => {
  user.expected = /status of 400/;
  const [editor, answer] = [page.getByLabel("The .ken file"), page.locator("pre")];
  await user.visit("logic");
  const onPage = (/** @type {string} */ verb) =>
    kenning(`belief ${verb} kenning:cards.ken`).replaceAll("kenning:cards.ken:", "line ");
  await expect(answer).toHaveText(["ask --why", "plan"].map(onPage));
  await user.look("logic");
  await page.getByLabel("Examples").selectOption("learning.ken");
  await expect(answer).toHaveText([kenning("belief solve kenning:learning.ken")]);
  for (const stage of ["red", "nnf", "tr1", "tr2"]) {
    await user.tap(stage);
    await expect(answer).toHaveText(kenning(`belief translate kenning:learning.ken --stage ${stage}`));
  }
  await user.look("logic-stage");
  await user.tap("CNF");
  await expect(answer).toContainText(/^p cnf \d+ \d+$/m);
  await user.tap("Answer");
  await editor.fill(";; Mine.\np or q\nnot p and and q\n");
  await expect(page.locator(".faulty mark")).toHaveText("and");
  await expect(page.getByText(/^Line 3: /)).toBeVisible();
  await user.look("logic-error");
  await editor.fill(";; Mine.\np or q\n");
  await user.reload();
  await page.getByLabel("The question").selectOption("Count models");
  await expect(answer).toHaveText(kenning("solve - --count", "p or q"));
  await page.getByLabel("Examples").selectOption("zebra.ken");
  await expect(editor).toHaveValue(kenning("examples zebra.ken"));
  await user.tap("Files");
  await page.getByRole("link", { name: "Mine." }).click();
  await expect(editor).toHaveValue(";; Mine.\np or q\n");
});
