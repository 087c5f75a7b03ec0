import { expect } from "@playwright/test";
import { kenning, test } from "./support.js";

test("names stay text", async ({ user, page }) => {
  user.expected = /status of 400/;
  await user.visit("yokai");
  await page.getByLabel("Player 1", { exact: true }).fill("<script>");
  await user.tap("Start");
  await expect(page.getByRole("alert")).toContainText("<script>");
  await user.look("refusal");
  await user.visit("clue");
  await page.getByLabel("Player 2", { exact: true }).fill("<script>");
  await user.tap("Next: your cards");
  await expect(page.getByRole("alert")).toContainText("“<script>” cannot be the name of a player");
  await user.offer("<script>.clue", "<script>alert(1)</script>");
  await expect(page.getByLabel("The record")).toHaveValue("<script>alert(1)</script>");
  await expect(page.locator("body script")).toHaveCount(0);
});

test("a stale tab saves a copy", async ({ user, page, context }) => {
  await user.visit("yokai");
  await user.tap("Deal");
  const other = await context.newPage();
  await other.goto(page.url());
  await other.getByRole("button", { name: "Card 16" }).click();
  await expect(other.locator(".card[data-colour]")).toHaveCount(1);
  await user.tap("Card 1");
  await expect(page.getByRole("alert")).toContainText("another tab");
  await other.reload();
  await expect(other.locator(".card[data-colour]")).toHaveAttribute("data-card", "16");
  await user.reload();
  await expect(page.locator(".card[data-colour]")).toHaveAttribute("data-card", "1");
});

test("a file that cannot be read can be fixed", async ({ user, page }) => {
  user.expected = /status of 400/;
  await user.visit("yokai");
  await user.offer("old.yokai", "players Zoë Bob\rme Zoë\rZoë: look 17=r\r");
  await expect(page.getByText(/^Line 3: /)).toBeVisible();
  await user.look("unreadable");
  const text = page.getByLabel("The record");
  await text.fill((await text.inputValue()).replace("17", "18"));
  await user.tap("Save");
  await expect(page.getByText("Nothing was changed.")).toBeVisible();
  expect(await user.download()).toContain("look 17=r");
  await text.fill((await text.inputValue()).replace("18", "7"));
  await user.tap("Save");
  await expect(user.button("Card 7, red, seen by You")).toBeVisible();
  expect(await user.download()).toBe("players Zoë Bob\nme Zoë\nZoë: look 7=r\n");
});

test("a file that is no game, or is empty, is not listed", async ({ user, page }) => {
  user.expected = /status of 400/;
  for (const kind of ["yokai", "clue"]) {
    await user.visit(kind);
    await user.offer("notes.txt", "Buy milk.\n");
    await expect(page.getByText("This cannot be shown")).toBeVisible();
    await user.look(`${kind}-no-game`);
    await user.tap("Games");
    await user.offer(`empty.${kind}`, "\n");
    await expect(page.getByRole("alert")).toContainText("This file is empty");
    await expect(page.locator(".entries li")).toHaveCount(0);
  }
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test("games that release 0.1 stored open whole", async ({ user, page }) => {
  const [record, log] = ["players You Kappa\nme You\nseed 7\n", kenning("examples table.clue")];
  const before = log.replace(/.*\n$/, "");
  const stored = (text, extras) => JSON.stringify({ text, title: "Old", revision: "r", saved: 1, extras });
  const items = {
    "kenning/yokai/a": stored(record, { style: "paper" }),
    "kenning/clue/b": stored(log, { earlier: [before] }),
  };
  await user.visit("");
  await page.evaluate((items) => Object.assign(localStorage, items), items);
  await user.visit("yokai#a");
  expect((await user.download()).split("\n").sort()).toEqual(`style paper\n${record}`.split("\n").sort());
  await user.visit("clue#b");
  expect(await user.download()).toBe(log);
  await user.tap("Undo");
  expect(await user.download()).toBe(before);
});
