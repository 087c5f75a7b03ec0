import { expect } from "@playwright/test";
import { test } from "./support.js";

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
  await expect(page.getByRole("alert")).toContainText("`<script>` cannot be the name of a player");
  await user.open("<script>.clue", Buffer.from("<script>alert(1)</script>"));
  await expect(page.getByLabel("The record")).toHaveValue("<script>alert(1)</script>");
  await user.tap("Games");
  await expect(page.getByRole("link", { name: "<script>.clue" })).toBeVisible();
  await expect(page.locator("body script")).toHaveCount(0);
});

test("a stopped server and a closed tab lose no game, also behind a token", async ({ user, page }) => {
  user.expected = /ERR_CONNECTION_REFUSED/;
  await user.visit("yokai");
  await user.tap("Deal");
  await user.tap("Card 1");
  await user.server.stop();
  await user.tap("Card 2");
  await expect(page.getByRole("alert")).toContainText("The server does not answer");
  expect(await user.download()).toMatch(/You: look 1=\w\n$/);
  await page.goto("about:blank");
  await user.server.start("--host", "0.0.0.0");
  await user.visit("yokai");
  await page.getByRole("link", { name: "You and Kappa" }).click();
  await expect(page.locator(".card[data-colour]")).toHaveCount(1);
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

test("a file that cannot be read is kept, and can be fixed", async ({ user, page }) => {
  user.expected = /status of 400/;
  await user.visit("yokai");
  await user.open("old.yokai", Buffer.from("players Zoë Bob\rme Zoë\rZoë: look 17=r\r"));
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
