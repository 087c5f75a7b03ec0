// Requests that fail or hang, and the address with a token.

import { expect } from "@playwright/test";
import { card, kenning, question, test } from "./support.js";

test("a stopped server and a closed tab lose no game", async ({ user, page }) => {
  user.expected = /ERR_CONNECTION_REFUSED/;
  await user.visit("yokai");
  await user.tap("Deal");
  await user.tap(card(1));
  await user.server.stop();
  await user.tap(card(2));
  await expect(page.getByRole("alert")).toContainText("The server does not answer");
  expect(await user.download()).toMatch(/You: look 1=\w\n$/);
  await user.server.start();
  await user.tap("Try again");
  await page.goto("about:blank");
  await user.visit("yokai");
  await page.getByRole("link", { name: "You and Kappa" }).click();
  await expect(page.locator(".card[data-colour]")).toHaveCount(2);
});

test("a connection that drops after a save does not enter the turn twice", async ({ user, page }) => {
  user.expected = /ERR_FAILED/;
  const log = kenning("examples table.clue");
  await user.open("table.clue", log);
  await page.route("**/api/myst/notes", (route) => route.abort(), { times: 1 });
  await question(user, "Bob", ["Mustard", "Knife", "Lounge"]);
  await user.tap("Dan", /^Who shows/);
  await expect(page.getByText("Your last entry is saved")).toBeVisible();
  await user.look("dropped");
  await user.tap("Try again");
  await expect(page.getByText("Your last entry is saved")).toHaveCount(0);
  expect(await user.stored()).toBe(`${log}Bob asks Mustard, Knife, Lounge: Dan shows\n`);
});

test("a request that hangs is shown, and can be sent again", async ({ user, page }) => {
  const hang = () => page.route("**/api/page/{logic,yokai}", () => {}, { times: 1 });
  await user.visit("logic");
  await hang();
  await page.getByLabel("The .ken file").fill("p and not p");
  await expect(page.getByText("Working…")).toBeVisible();
  await expect(page.locator(".finding")).toHaveCount(0);
  await user.tap("Try again");
  await expect(page.locator(".finding")).toHaveAttribute("data-yes", "false");
  await user.open("game.yokai", "players You Kappa\nme You\nseed 7\n");
  await hang();
  await user.touch(user.button(card(1)));
  await expect(user.button("Try again")).toBeVisible();
  await user.look("hanging");
  await user.tap("Try again");
  expect(await user.stored()).toMatch(/You: look 1=\w\n$/);
  await user.tap("Text");
  await hang();
  await user.touch(user.button("Save"));
  await user.tap("Try again");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByText("Working…")).toHaveCount(0);
});

test("every page works behind a token, and games outlive it", async ({ user, page, request }) => {
  const restart = () => user.server.stop().then(() => user.server.start("--host", "0.0.0.0"));
  await restart();
  const first = user.server.url;
  expect(first.pathname).toMatch(/^\/\w{16,}\/$/);
  expect((await request.get(`${first.origin}/yokai`)).status()).toBe(403);
  for (const [link, button] of [
    [/^Clue/, "Next: your cards"],
    [/^Logic/, "CNF"],
    [/^Yōkai/, "Deal"],
  ]) {
    await user.visit("");
    await user.touch(page.getByRole("main").getByRole("link", { name: link }));
    await user.tap(button);
    expect(page.url()).toContain(first.href);
  }
  await user.tap(card(1));
  await restart();
  expect((await request.get(first.href)).status()).toBe(403);
  await user.visit("yokai");
  await user.touch(page.getByRole("link", { name: "You and Kappa" }));
  await expect(page.locator(".card[data-colour]")).toHaveCount(1);
});
