// A double tap counts once, and what was undone can be redone.

import { expect } from "@playwright/test";
import { card, kenning, question, test } from "./support.js";

test("a double tap in Clue chooses no card, and takes one turn", async ({ user, page }) => {
  const log = kenning("examples table.clue");
  const turns = async () => (await user.stored()).match(/ asks /g).length;
  await user.open("table.clue", log);
  const count = await turns();
  await question(user, "Ann", ["Mustard", "Knife", "Lounge"]);
  await user.doubleTap("Bob", /^Who shows/);
  await expect(page.getByRole("group", { name: "Which card?" })).toBeVisible();
  expect(await user.stored()).toBe(log);
  await user.pane("Log");
  await user.doubleTap(`Remove Turn ${count}`);
  expect(await turns()).toBe(count - 1);
  await user.tap("Remove Turn 1");
  await user.doubleTap("Undo");
  await expect(page.getByText(/^Undone: the removal of “Ann asks/)).toBeVisible();
  expect(await turns()).toBe(count - 1);
  await user.look("undone");
  await user.reload();
  await user.tap("Redo");
  expect(await turns()).toBe(count - 2);
  await expect(user.button("Redo")).toBeDisabled();
});

test("a double tap on a hint does not end the game, which always asks", async ({ user, page }) => {
  const questions = [];
  page.on("dialog", (dialog) => questions.push(dialog.message()) && dialog.dismiss());
  const start = "players Ann Bob\nme Bob\nAnn: look 1 2, move 1 right of 4\n";
  await user.open("table.yokai", start);
  await user.tap(/^Reveal/);
  await user.doubleTap("red", "The hint");
  expect(questions).toEqual([]);
  await user.tap("End the game");
  expect(questions).toHaveLength(1);
  expect(await user.stored()).toMatch(/reveal r\n$/);
  await user.doubleTap(card(5));
  await expect(page.getByRole("status")).toHaveText("Which colour is card 5?");
});

test("a stepper may be tapped quickly", async ({ user, page }) => {
  await user.visit("clue");
  await user.tap("Next: your cards");
  await user.doubleTap("Fewer cards for Player2");
  await expect(page.locator(".size").nth(1)).toHaveText("3");
});

test("a tap outside the Text dialog keeps what was typed", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.dismiss());
  const area = page.getByRole("dialog").getByRole("textbox");
  await user.open("table.yokai", "players Ann Bob\nme Bob\n");
  await user.tap("Text");
  await area.fill("players Ann Bob Cat\n");
  await page.mouse.click(2, 2);
  await area.press("Escape");
  await expect(area).toHaveValue("players Ann Bob Cat\n");
});
