import { expect } from "@playwright/test";
import { card, kenning, test } from "./support.js";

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

test("a whole game with a machine @main", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
  await user.visit("");
  await user.look("home");
  await page.getByRole("link", { name: /^Yōkai Group/ }).click();
  await user.settle();
  await user.look("yokai-setup");
  await user.tap("Deal");
  expect(await user.stored()).toMatch(/^players You Kappa\nme You\nseed \d+\n$/);
  await user.look("yokai-start");
  // The same game at each run.
  await user.tap("Text");
  await page.getByLabel("The record").getByRole("textbox").fill("players You Kappa\nme You\nseed 7\n");
  await user.tap("Save");
  const looked = new Set();
  for (let step = 0; !(await page.getByText(/^(Won|Lost)/).isVisible()); step++) {
    const [action] = JSON.parse(kenning("yokai plan - --json", await user.stored())).actions;
    await expect(page.locator(".card[data-colour]")).toHaveCount(looked.size);
    if (step === 6) {
      const before = await page.locator(".board").ariaSnapshot();
      await user.reload();
      expect(await page.locator(".board").ariaSnapshot()).toBe(before);
    }
    if (step === 14) {
      await user.tap("Beliefs");
      await expect(page.locator(".bars")).toHaveCount(16 - looked.size);
      await expect(page.locator("summary", { hasText: /^Card \d+ is \w+, I believe$/ }).first()).toBeVisible();
      await user.tap("Advise");
      await expect(
        page.getByRole("heading", { name: new RegExp(`^${action.replace("look", "look at")}$`, "i") }),
      ).toBeVisible();
      await user.look("yokai-advice");
      await user.tap("Do it");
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
  const text = "players You Kappa Oni\nme You\nseed 3\nYou: look 1 2, move 1 right of 4\n";
  await user.open("three.yokai", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  await user.touch(user.button(/^Reveal/));
  await expect(page.getByRole("status")).toHaveText(/^Kappa looked at/);
  await user.look("yokai-watch");
  await expect(page.getByRole("status")).toHaveText(/^Kappa moved/);
  await user.tap("Skip ahead");
  expect(await user.stored()).toMatch(/^Oni: /m);
  await user.tap("Undo");
  expect(await user.stored()).toBe(text);
});

test("a whole game at a real table", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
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
    if (letter !== "g") continue;
    await user.look("yokai-turn-up");
    const before = await page.locator(".board").ariaSnapshot();
    await user.reload();
    expect(await page.locator(".board").ariaSnapshot()).toBe(before);
  }
  await user.tap("Score the game");
  await expect(page.getByText(`Won, with ${game.score} points`)).toBeVisible();
  const points = await page.locator(".sum td:last-child").allTextContents();
  expect(points.slice(0, -1).reduce((sum, term) => sum + Number(term), 0)).toBe(game.score);
  expect(JSON.parse(kenning("yokai score - --json", await user.download())).score).toBe(game.score);
  await user.tap("Undo");
  await expect(page.locator(".card[data-colour]")).toHaveCount(16);
  await expect(user.button("Score the game")).toBeEnabled();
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
  expect(await user.stored()).toBe(
    "players Player1 Player2\nme Player2\nPlayer1: look 6\nPlayer1: look ?\nfix 1 right of 4\n",
  );
});

test("a wrong colour is corrected in the game, or when the cards are turned up", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
  const text = "size 2\nA: look 1=g 2=r, move 4 right of 2, reveal r\n";
  await user.open("wrong.yokai", `me A\n${text}`);
  await page.getByText("A mistake at the table?").click();
  await user.tap("I entered a wrong colour");
  await user.tap(card(1));
  await user.look("yokai-recolour");
  await user.tap("red", "The colour");
  await user.tap("Undo");
  await expect(page.getByText("Undone: the correction of card 1.")).toBeVisible();
  expect(await user.stored()).toBe(`me A\n${text}`);
  await user.tap("Redo");
  expect(await user.stored()).toContain("A: look 1=r 2=r, move 4");
  await user.tap("End the game");
  await user.tap(card(4));
  await user.tap("green", "The colour");
  for (const number of [1, 3]) await user.tap(card(number));
  await user.tap("Score the game");
  await expect(page.getByText(/^Won/)).toBeVisible();
  expect(await user.stored()).toContain("A: look 1=? 2=r, move 4");
  for (const _ of ["the score", "the end"]) await user.tap("Undo");
  await page.getByText("A mistake at the table?").click();
  for (const name of ["I entered a wrong colour", card(2)]) await user.tap(name);
  await user.tap("green", "The colour");
  await user.tap("End the game");
  await expect(user.button(card(2))).toHaveAttribute("data-colour", "g");
});

test("a colour that is corrected or withdrawn does not come back when the cards are turned up", async ({
  user,
  page,
}) => {
  page.on("dialog", (dialog) => dialog.accept());
  await user.open("stale.yokai", "me A\nsize 2\nA: look 1=g 2=r, move 4 right of 2, reveal r\n");
  for (const name of ["End the game", card(4)]) await user.tap(name);
  await user.tap("green", "The colour");
  for (const name of [card(3), "Score the game", "Undo", "Text"]) await user.tap(name);
  const edited = (await user.stored()).replace("1=g 2=r", "1=r 2=?");
  await page.getByLabel("The record").getByRole("textbox").fill(edited);
  await user.tap("Save");
  await expect(user.button(card(1))).toHaveAttribute("data-colour", "r");
  await expect(user.button(card(2))).not.toHaveAttribute("data-colour");
  await expect(user.button(card(3))).toHaveAttribute("data-colour", "g");
});

test("goals have their own comments, and a counter-example has the table's colours", async ({ user, page }) => {
  await user.open("purple.yokai", "players A B\nme A\nA: look 1=p\n");
  await user.touch(page.getByText("Plan for goals"));
  await page.getByLabel("The strategy").selectOption("strategies/gather.ken");
  const goals = ["g(1): col(2,r) ;; first", "g($i) for $i in [2]: Bot ;; second", "g([r,b]): Top ;; third"];
  await page.getByLabel("The file of goals").fill(['#include "kenning:yokai.ken"', ...goals].join("\n#goal "));
  await expect(page.getByRole("listitem").filter({ hasText: "g(1):" })).toHaveText(/are p[rgbp ]{18}\.First$/);
  await expect(page.getByRole("listitem").filter({ hasText: "g(2):" })).toHaveText(/Second$/);
  await expect(page.getByText("Third", { exact: true })).toBeVisible();
});

test("the advice follows the move that is picked among the options", async ({ user, page }) => {
  await user.open("paper.yokai", kenning("examples paper-4-3.yokai"));
  await user.touch(page.getByText("Plan for goals"));
  await page.getByLabel("The strategy").selectOption("yokai-goals.ken");
  const heading = page.getByRole("region", { name: "Advice" }).getByRole("heading");
  await expect(heading).toHaveText("Move 13 above 2");
  await user.tap("Move 13 right of 1");
  await expect(heading).toHaveText("Move 13 right of 1");
  await user.tap("Do it");
  expect(await user.stored()).toMatch(/move 13 right of 1\n$/);
});

test("a round by Tab, the arrows, Enter and Escape", async ({ user, page }) => {
  const press = async (/** @type {string[]} */ ...keys) => {
    for (const key of keys) await page.keyboard.press(key).then(() => user.settle());
  };
  await user.open("keys.yokai", "players You Kappa\nme You\nseed 7\n");
  await user.tabTo(user.button(card(1)));
  await press("Enter", "Tab");
  await expect(user.button(card(2))).toBeFocused();
  await press("Shift+Tab");
  await expect(user.button(card(1))).toBeFocused();
  await press("ArrowDown", "ArrowRight", "Enter");
  expect(await user.stored()).toMatch(/look 1=\w\n.*look 6=\w\n$/);
  await press("Enter");
  await expect(page.getByRole("status")).toHaveText("Tap the new place of 6.");
  await press("Escape");
  await expect(page.getByRole("status")).toHaveText("Tap a card to move it.");
  await press("Enter", "ArrowLeft", "ArrowLeft", "Enter");
  expect(await user.stored()).toMatch(/move 6 left of 5\n$/);
});

test("a newcomer gets the rules, badges that differ, and the reason for a loss", async ({ user, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
  const rounds = "Player1: look 1 2, move 4 right of 8, reveal r\nPlayer2: look 1 3, move 13 left of 9, reveal g\n";
  await user.open("first.yokai", `players Player1 Player2 Player3\nme Player3\n${rounds}`);
  for (const term of ["Groups.", "Hints.", "The score."])
    await expect(page.getByText(term, { exact: true })).toBeVisible();
  await expect(user.button(card(1)).locator(".seen")).toHaveText("P1 P2");
  await user.open("lost.yokai", "players You Kappa\nme You\ndeal rrgg grrg bbyy bbyy\n");
  await expect(page.getByText("Groups.", { exact: true })).toBeHidden();
  await user.tap("End the game");
  await expect(page.getByText("Lost, with 0 points")).toBeVisible();
  await expect(page.getByText("The green cards are not in one group")).toBeVisible();
  await user.look("yokai-lost");
});

test("advice stays open through a round, with its reason in view and its place on the table", async ({
  user,
  page,
}) => {
  const advice = page.getByRole("region", { name: "Advice" });
  await user.open("advice.yokai", "players You Kappa\nme You\nseed 7\n");
  await user.tap("Advise");
  for (const _ of [1, 2]) {
    await expect(advice.getByRole("heading")).toHaveText(/^Look at/);
    await expect(advice.locator("p").first()).toBeInViewport({ ratio: 1 });
    await user.tap("Do it");
  }
  const move = (await advice.getByRole("heading").textContent()).toLowerCase();
  await expect(page.locator(".place.advised")).toHaveAttribute("aria-label", move);
  await expect(advice.locator("p").first()).toBeInViewport({ ratio: 1 });
  await user.look("yokai-advice-move");
  await user.tap(move);
  expect(await user.stored()).toContain(move);
});

test("the record keeps the partners' style", async ({ user, page }) => {
  await user.visit("yokai");
  await user.tap("paper");
  await user.tap("Deal");
  const start = await user.download();
  expect(start).toMatch(/^style paper$/m);
  const round = "You: look 1 2, move 1 right of 4";
  const play = async (/** @type {string} */ text) => {
    await user.open("again.yokai", `${text.replace(/seed \d+/, "seed 7")}${round}\n`);
    await act(user, "reveal");
    return (await user.stored()).match(/^Kappa: .*/m)[0];
  };
  expect(await play(start)).not.toBe(await play(start.replace("style paper\n", "")));
  await expect(page.getByRole("status")).toHaveText(/^Your turn/);
});

test("a strategy shows the goal that fires, and why the better ones fail @main", async ({ user, page }) => {
  user.expected = /status of 400/;
  const goals = page.getByLabel("The file of goals");
  const own = '#include "kenning:yokai.ken"\n#goal never: Bot\n#goal anything: Top\n';
  await user.open("paper.yokai", kenning("examples paper-4-3.yokai"));
  await user.touch(page.getByText("Plan for goals"));
  await page.getByLabel("The strategy").selectOption("strategies/gather.ken");
  await expect(goals).toHaveValue(kenning("examples strategies/gather.ken"));
  const { goal } = JSON.parse(
    kenning("yokai plan kenning:paper-4-3.yokai --goals kenning:strategies/gather.ken --json"),
  );
  await expect(page.getByText(`The goal “${goal}” fires`)).toBeVisible();
  const option = page.locator(".options button").last();
  await user.touch(option);
  await expect(page.locator(".place.advised")).toHaveAttribute(
    "aria-label",
    (await option.textContent()).toLowerCase(),
  );
  await user.settle();
  await user.look("yokai-strategy");
  await user.tap("The axioms");
  await expect(page.getByRole("dialog")).toContainText("#fact P_move");
  await user.tap("Close");
  await goals.scrollIntoViewIfNeeded();
  if (!test.info().project.use.isMobile) await expect(page.locator(".board")).toBeInViewport({ ratio: 1 });
  await goals.fill(own.replace("Top", "and"));
  await expect(page.locator(".faulty mark")).toHaveText("and");
  await user.look("yokai-strategy-error");
  await goals.fill(own);
  await user.reload();
  await expect(page.getByText("The goal “anything” fires")).toBeVisible();
  await expect(page.getByText(/^never: Whatever the colours are/)).toBeVisible();
  expect(await user.download("Download the goals")).toBe(own);
});
