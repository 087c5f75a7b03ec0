import { expect } from "@playwright/test";
import { kenning, test } from "./support.js";

test("a file, its answer and its stages @main", async ({ user, page }) => {
  user.expected = /status of 400/;
  const [editor, listing, findings] = [
    page.getByLabel("The .ken file"),
    page.locator("pre"),
    page.locator(".finding h2"),
  ];
  await user.visit("logic");
  const { answers } = JSON.parse(kenning("belief ask kenning:cards.ken --json"));
  await expect(findings).toHaveCount(answers.length + 1);
  for (const [index, { holds }] of answers.entries()) {
    await expect(page.locator(".finding").nth(index)).toHaveAttribute("data-yes", String(holds));
  }
  await user.look("logic");
  await page.getByLabel("Examples").selectOption("learning.ken");
  await expect(page.getByRole("heading", { name: /actual/ }).first()).toBeVisible();
  await user.look("logic-model");
  for (const stage of ["red", "nnf", "tr1", "tr2"]) {
    await user.tap(stage);
    await expect(listing).toHaveText(kenning(`belief translate kenning:learning.ken --stage ${stage}`));
  }
  await user.look("logic-stage");
  await user.tap("Answer");
  await editor.fill(";; Mine.\np or q\nnot p and and q\n");
  await expect(page.locator(".faulty mark")).toHaveText("and");
  await expect(page.getByText(/^Line 3: /)).toBeVisible();
  await user.look("logic-error");
  await editor.fill(";; Mine.\np or q\n");
  await user.reload();
  await page.getByLabel("The question").selectOption("Count models");
  await expect(findings).toHaveText(/\b3\b/);
  await page.getByLabel("Examples").selectOption("zebra.ken");
  await expect(editor).toHaveValue(kenning("examples zebra.ken"));
  await user.tap("Files");
  await page.getByRole("link", { name: "Mine." }).click();
  await expect(editor).toHaveValue(";; Mine.\np or q\n");
});

test("a long CNF is downloaded whole", async ({ user, page }) => {
  await user.visit("logic");
  await page.getByLabel("The .ken file").fill("bigand $i in [1..3000]: p($i) or q($i) end");
  await user.settle();
  await user.tap("CNF");
  await expect(page.getByText(/of which 2000 are shown/)).toBeVisible();
  const cnf = await user.download("Download the CNF");
  expect(cnf).toMatch(/^p cnf 6000 3000$/m);
  expect(JSON.parse(kenning("sat models - --count --limit 1 --json", cnf)).count).toBe("1");
});

test("the questions fit the file, and the view survives a reload", async ({ user, page }) => {
  const [editor, question] = [page.getByLabel("The .ken file"), page.getByLabel("The question")];
  await user.visit("logic");
  await editor.fill("p => q");
  await expect(question.locator("option")).toHaveText(["Is it satisfiable?", "Is it valid?", "Count models"]);
  await editor.fill("[m] p => p");
  await expect(question.locator("option")).toHaveText(["Is it satisfiable?", "Is it valid?"]);
  await question.selectOption("Is it valid?");
  await expect(page.getByRole("heading", { name: /counter-model/i }).first()).toBeVisible();
  await user.look("logic-counter-model");
  await user.tap("nnf");
  await user.reload();
  await expect(editor).toHaveValue("[m] p => p");
  await expect(question).toHaveValue("valid");
  await expect(user.button("nnf")).toHaveAttribute("aria-pressed", "true");
  await expect(page.getByText(/^This is the negation of the facts/)).toBeVisible();
});

test("warnings are shown, and the notation has a key", async ({ user, page }) => {
  await user.visit("logic");
  await page.getByLabel("The .ken file").fill("q\np(2 * 3 mod 2)\n");
  await expect(page.locator(".warning")).toHaveText("Warning, line 2: “mod” binds tighter than “*” and “/”.");
  await user.tabTo(page.locator(".key summary"));
  await page.keyboard.press("Enter");
  for (const term of ["[m] p", "{h,2} p", "[+2, p] q", "actual", "context"]) {
    await expect(page.getByRole("term").getByText(term, { exact: true })).toBeVisible();
  }
  await user.look("logic-key");
});

test("the CNF of a file that is too hard can be reached", async ({ user, page }) => {
  await user.visit("logic");
  await page.route("**/api/page/logic", (route) => (route.request().postDataJSON().cnf ? route.continue() : null));
  await page.getByLabel("The .ken file").fill("p or q");
  await page.reload();
  await user.tap("CNF");
  await expect(page.locator("pre")).toContainText("p cnf 2 1");
});
