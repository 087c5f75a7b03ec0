import { readFileSync, rmSync } from "node:fs";
import { expect } from "@playwright/test";
import { kenning, test } from "./support.js";

/** A phone shows one pane at a time. @param {any} user @param {string} tab */
async function pane(user, tab) {
  if (await user.button(tab).isVisible()) await user.tap(tab);
}

/** @param {any} user @param {string} asker @param {string[]} cards */
async function question(user, asker, cards) {
  await user.tap(new RegExp(`^${asker}`), /^Who (asks|accuses)/);
  for (const card of cards) await user.tap(card);
}

/** A game between machines: its hands, and its lines of play. @param {string} file */
function played(file) {
  rmSync(file, { force: true });
  kenning(`myst selfplay logic logic logic logic --games 1 --seed 3 --save ${file}`);
  const names = ["Ann", "Bob", "Cat", "Dan"];
  const text = readFileSync(file, "utf8").replace(/P(\d)/g, (_, seat) => names[seat - 1]);
  return { names, hand: text.match(/^Ann has (.*)/m)[1].split(" "), lines: text.match(/^\w+ (asks|accuses).*/gm) };
}

test("a whole game", async ({ user, page }, info) => {
  const { names, hand, lines } = played(info.outputPath("game.clue"));
  await user.visit("clue");
  for (const [seat, name] of names.entries()) await page.getByLabel(`Player ${seat + 1}`, { exact: true }).fill(name);
  await user.look("clue-setup");
  await user.tap("Next: your cards");
  for (const card of hand) await user.tap(card);
  await user.look("clue-hand");
  await user.tap("Open the notebook");
  const expected = [];
  for (const [turn, line] of lines.entries()) {
    const [, asker, verb, cards, shower, shown] = line.match(/(\w+) (\w+) (.*): (\w+)(?: shows (\w+))?/);
    const isSeen = shown && [asker, shower].includes("Ann");
    if (verb === "accuses") await user.tap("Accusation");
    // At most six taps: the asker, three cards, who shows, and what.
    await question(user, asker, cards.split(" "));
    await user.tap(new RegExp(`^${shower}( |$)`, "i"), /^(Who shows|Was it)/);
    if (isSeen && shower === "Ann") {
      await expect(page.locator(".composer .primary")).toHaveCount(1);
      await user.look("clue-show");
    }
    if (isSeen) await user.tap(shown, "Which card?");
    expected.push(isSeen ? line : line.replace(/shows \w+/, "shows"));
    if (turn !== 9) continue;
    await user.reload();
    await user.look("clue-turn");
    await pane(user, "Grid");
    await user.look("clue-grid");
    const notes = JSON.parse(kenning("clue notes - --json", await user.download()));
    for (const { name, places } of notes.cards) {
      const share = places.find(({ holder }) => holder === "envelope")?.probability ?? 0;
      const sign = { 0: "·", 1: "✓" }[share] ?? String(Math.round(100 * share));
      await expect(user.button(new RegExp(`^${name} .* in the envelope`))).toHaveText(sign);
    }
    await pane(user, "Advice");
    await expect(page.getByText(/^Bob (cannot know|may know|knows)/)).toBeVisible();
    await expect(page.getByText(/^Ask \w+, \w+, \w+$/)).toBeVisible();
    await user.look("clue-advice");
    await pane(user, "Turn");
  }
  await expect(
    page.getByText(
      `Solved: ${lines
        .at(-1)
        .match(/accuses (.*):/)[1]
        .replaceAll(" ", ", ")}`,
    ),
  ).toBeVisible();
  const log = await user.download();
  expect(log.trim().split("\n").slice(3)).toEqual(expected);
  expect(JSON.parse(kenning("clue notes - --json", log)).solved).toBe(true);
});

test("a cell's reason, and a mistake", async ({ user, page }) => {
  const log = kenning("examples table.clue");
  await user.visit("clue");
  await user.open("table.clue", Buffer.from(log));
  await pane(user, "Grid");
  await user.tap("Rope is in the envelope");
  await expect(page.getByRole("dialog")).toContainText("Turn 5: Bob, Cat and Dan have none of Peacock, Rope, Library");
  await user.look("clue-reason");
  await user.tap("Close");
  await page.keyboard.press("ArrowDown");
  await expect(user.button("Wrench is not in the envelope")).toBeFocused();
  await pane(user, "Turn");
  await question(user, "Cat", ["Peacock", "Rope", "Study"]);
  await user.tap("Dan", /^Who shows/);
  await expect(page.getByText("These cannot all be true")).toBeVisible();
  await user.look("clue-clash");
  await user.tap("Edit Turn 7");
  await user.tap("Mustard");
  await user.tap("Dan", /^Who shows/);
  await user.tap("Undo");
  await expect(page.getByText("These cannot all be true")).toBeVisible();
  await user.tap("Remove Turn 7");
  await pane(user, "Log");
  await user.look("clue-log");
  expect(await user.download()).toBe(log);
});

test("ten players, with several who show", async ({ user }) => {
  await user.visit("clue");
  await user.tap("Master Detective");
  for (let more = 0; more < 6; more++) await user.tap("Add a player");
  await user.tap("I am player 1");
  await user.tap("Next: your cards");
  await user.tap("Open the notebook");
  await question(user, "Player2", ["Plum", "Rope", "Kitchen"]);
  await user.tap("Several show");
  for (const shower of ["Player4", "Player9", "Nobody else"]) await user.tap(shower, /shows/);
  await pane(user, "Grid");
  await user.look("clue-master");
  expect(await user.download()).toContain("Player2 asks Plum Rope Kitchen: Player4 shows, Player9 shows, nobody\n");
});
