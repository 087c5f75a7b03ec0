import { expect } from "@playwright/test";
import { kenning, test } from "./support.js";

/** @param {number} number */
const card = (number) => new RegExp(`^Card ${number}(,|$)`);

/** Takes an action, as the records spell it, by taps on the table. @param {any} user @param {string} action */
async function act(user, action) {
  const [verb, number, hint] = action.split(" ");
  const names = { r: "red", g: "green", b: "blue", y: "yellow" };
  if (verb === "mark") {
    const colours = [...hint].map((letter) => names[letter]).join("(, | or )");
    await user.tap(new RegExp(`^${colours.replace("yellow", "(yellow|purple)")}$`), "The hints");
  }
  if (action === "move none") await user.touch(user.button("Move no card"));
  else if (verb === "end") await user.touch(user.button("End the game"));
  else if (verb === "reveal") await user.touch(user.button(/^Reveal/));
  else await user.touch(user.button(card(number)));
  if (verb === "move" && number !== "none") await user.touch(user.button(action));
  await expect(async () => {
    await user.page.evaluate(() =>
      [...document.querySelectorAll("button")].find((one) => one.textContent === "Skip ahead")?.click(),
    );
    expect(await user.page.locator('[aria-busy="true"]').count()).toBe(0);
  }).toPass({ intervals: [30] });
}

/** @param {any} user */
const record = (user) =>
  user.page.evaluate(() => JSON.parse(localStorage[`kenning/yokai/${location.hash.slice(1)}`]).text);

test("a whole game with a machine", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
  await user.visit("");
  await user.look("home");
  await page.getByRole("link", { name: /^Yōkai Group/ }).click();
  await user.settle();
  await user.look("yokai-setup");
  await user.tap("Deal");
  expect(await record(user)).toMatch(/^players You Kappa\nme You\nseed \d+\n$/);
  await user.look("yokai-start");
  // The same game at each run.
  await user.tap("Text");
  await page.getByLabel("The record").getByRole("textbox").fill("players You Kappa\nme You\nseed 7\n");
  await user.tap("Save");
  const looked = new Set();
  for (let step = 0; !(await page.getByText(/^(Won|Lost)/).isVisible()); step++) {
    const [action] = JSON.parse(kenning("yokai plan - --json", await record(user))).actions;
    await expect(page.locator(".card[data-colour]")).toHaveCount(looked.size);
    if (step === 6) {
      const before = await page.locator(".board").ariaSnapshot();
      await user.reload();
      expect(await page.locator(".board").ariaSnapshot()).toBe(before);
    }
    if (step === 14) {
      await user.tap("Beliefs");
      await expect(page.locator(".bars")).toHaveCount(16 - looked.size);
      await user.tap("Advise");
      await expect(page.getByText(new RegExp(`^${action}$`, "i"))).toBeVisible();
      await user.tap(card(action.split(" ")[1]));
      await user.look("yokai-advice");
      await user.tap("Do the first step");
    } else await act(user, action);
    if (action.startsWith("look")) looked.add(action);
    if (step === 6 || step === 10) await user.look(`yokai-hints-${step}`);
  }
  await expect(page.locator(".card[data-colour]")).toHaveCount(16);
  const score = JSON.parse(kenning("yokai score - --json", await user.download()));
  expect(score.finished).toBe(true);
  await expect(page.getByText(score.won ? `Won, with ${score.score} points` : /^Lost/)).toBeVisible();
  await user.look("yokai-score");
  await user.tap("Replay");
  for (let step = 0; step < 14; step++) await user.tap("Next");
  await expect(page.getByText("Why Kappa did that")).toBeVisible();
  await expect(page.locator(".bars")).toHaveCount(16);
  await expect(page.getByText("its reason is not known")).toHaveCount(0);
  await user.look("yokai-replay");
  await user.tap("Games");
  await expect(page.getByRole("link", { name: /^You and Kappa: (won|lost)/ })).toBeVisible();
  await user.look("yokai-list");
});

test("the machines' rounds are shown step by step, and undo takes them back", async ({ user, page }) => {
  await user.visit("yokai");
  const text = "players You Kappa Oni\nme You\nseed 3\nYou: look 1 2, move 1 right of 4\n";
  await user.open("three.yokai", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  await user.touch(user.button(/^Reveal/));
  await expect(page.getByRole("status")).toHaveText(/^Kappa looked at/);
  await user.look("yokai-watch");
  await expect(page.getByRole("status")).toHaveText(/^Kappa moved/);
  await user.tap("Skip ahead");
  expect(await record(user)).toMatch(/^Oni: /m);
  await user.tap("Undo");
  expect(await record(user)).toBe(text);
});

test("a whole game at a real table", async ({ user, page }) => {
  const game = JSON.parse(kenning("yokai selfplay --games 1 --seed 2 --json").split("\n")[0]);
  const deal = game.record.match(/^deal (.*)/m)[1].replaceAll(" ", "");
  const names = { r: "red", g: "green", b: "blue", y: "purple" };
  await user.visit("yokai");
  await page.getByLabel("Player 1", { exact: true }).fill("Ann");
  await page.getByLabel("Player 2", { exact: true }).fill("Bob");
  await user.tap("Start");
  const seen = new Set();
  for (const [round, [, player, actions]] of [...game.record.matchAll(/^(\w): (.*)/gm)].entries()) {
    for (const action of actions.replace(/look (\d+)\S* (\d+)\S*,/, "look $1, look $2,").split(", ")) {
      await act(user, action);
      const [verb, what] = action.split(" ");
      if (verb === "look" && player === "A" && !seen.has(what)) {
        if (seen.add(what).size === 2) await user.look("yokai-colour");
        await user.tap(names[deal[what - 1]], "The colour");
      } else if (verb === "reveal") {
        if (round === 0) await user.look("yokai-reveal");
        await user.tap(new RegExp(`^${[...what].map((letter) => names[letter]).join("(, | or )")}$`), "The hint");
      }
    }
    if (round === 3) await user.reload();
  }
  for (const [letter, name] of Object.entries(names)) {
    await user.tap(name, "The colour");
    for (const [index, colour] of [...deal].entries()) {
      if (colour === letter && !seen.has(String(index + 1))) await user.tap(card(index + 1));
    }
    if (letter === "g") await user.look("yokai-turn-up");
  }
  await user.tap("Score the game");
  await expect(page.getByText(`Won, with ${game.score} points`)).toBeVisible();
  expect(JSON.parse(kenning("yokai score - --json", await user.download())).score).toBe(game.score);
});

test("slips at a real table, by the keyboard", async ({ user, page }) => {
  await user.visit("yokai");
  await user.tap("I am player 2");
  await user.tap("Start");
  await user.button(card(6)).focus();
  await page.keyboard.press("Enter");
  await user.settle();
  await expect(user.button(card(6))).toBeFocused();
  await page.getByText("A mistake at the table?").click();
  await user.tap("I missed a look");
  await page.getByText("A mistake at the table?").click();
  await user.tap("A card lies elsewhere");
  await user.tap(card(1));
  await user.look("yokai-fix");
  await user.tap("fix 1 right of 4");
  expect(await record(user)).toBe(
    "players Player1 Player2\nme Player2\nPlayer1: look 6\nPlayer1: look ?\nfix 1 right of 4\n",
  );
});

test("a wrong colour is corrected in the game, or when the cards are turned up", async ({ user, page }) => {
  await user.visit("yokai");
  const text = "size 2\nA: look 1=g 2=r, move 4 right of 2, reveal r\n";
  await user.open("wrong.yokai", Buffer.from(`me A\n${text}`));
  await page.getByText("A mistake at the table?").click();
  await user.tap("I entered a wrong colour");
  await user.tap(card(1));
  await user.look("yokai-recolour");
  await user.tap("red", "The colour");
  expect(await record(user)).toContain("A: look 1=r 2=r, move 4");
  await user.tap("End the game");
  await user.tap(card(4));
  await user.tap("green", "The colour");
  for (const number of [1, 3]) await user.tap(card(number));
  await user.tap("Score the game");
  await expect(page.getByText(/^Won/)).toBeVisible();
  expect(await record(user)).toContain("A: look 1=? 2=r, move 4");
});
