import { readFileSync, rmSync } from "node:fs";
import { expect } from "@playwright/test";
import { kenning, question, test } from "./support.js";

/** A game between machines: its hands, and its lines of play. @param {string} file */
function played(file) {
  rmSync(file, { force: true });
  kenning(`myst selfplay logic logic logic logic --games 1 --seed 3 --save ${file}`);
  const names = ["Ann", "Bob", "Cat", "Dan"];
  const text = readFileSync(file, "utf8").replace(/P(\d)/g, (_, seat) => names[seat - 1]);
  return { names, hand: text.match(/^Ann has (.*)/m)[1].split(" "), lines: text.match(/^\w+ (asks|accuses).*/gm) };
}

test("a whole game of Clue @main", async ({ user, page }, info) => {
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
    await user.pane("Grid");
    await user.look("clue-grid");
    const notes = JSON.parse(kenning("clue notes - --json", await user.download()));
    for (const { name, places } of notes.cards) {
      const share = places.find(({ holder }) => holder === "envelope")?.probability ?? 0;
      const sign = { 0: "·", 1: "✓" }[share] ?? String(Math.round(100 * share));
      await expect(user.button(new RegExp(`^${name} .* in the envelope`))).toHaveText(sign);
    }
    await user.pane("Advice");
    await expect(page.getByText(/^Bob (cannot know|may know|knows)/)).toBeVisible();
    await expect(page.getByText(/^Ask \w+, \w+, \w+$/)).toBeVisible();
    await user.look("clue-advice");
    await user.pane("Turn");
  }
  await expect(
    page.getByText(
      `Solved: ${lines
        .at(-1)
        .match(/accuses (.*):/)[1]
        .replaceAll(" ", ", ")}`,
    ),
  ).toBeVisible();
  await user.pane("Advice");
  await expect(page.getByText(/^\w+ has won$/)).toBeVisible();
  await expect(page.getByText("What to do next")).toHaveCount(0);
  const log = await user.download();
  expect(log.replaceAll(",", "").trim().split("\n").slice(3)).toEqual(expected);
  expect(JSON.parse(kenning("clue notes - --json", log)).solved).toBe(true);
});

test("a cell's reason, and a mistake", async ({ user, page }) => {
  const log = kenning("examples table.clue");
  await user.open("table.clue", log);
  await user.pane("Grid");
  await user.tap("Rope is in the envelope");
  await expect(page.getByRole("dialog")).toContainText("Turn 5: Bob, Cat and Dan lack Rope.");
  await user.look("clue-reason");
  await user.tap("Close");
  await page.keyboard.press("ArrowDown");
  await expect(user.button("Wrench is not in the envelope")).toBeFocused();
  await user.pane("Turn");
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
  await user.pane("Log");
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
  await user.pane("Grid");
  await user.look("clue-master");
  expect(await user.download()).toContain("Player2 asks Plum, Rope, Kitchen: Player4 shows, Player9 shows, nobody\n");
});

const START = "deck classic\nplayers Ann=5 Bob=5 Cat=4 Dan=4\nme Ann: Plum Green Rope Hall Study\n";

test("an edit keeps the other answers, and one that changes nothing is no step", async ({ user, page }) => {
  const turn = "Ann asks Mustard, Knife, Kitchen: Bob shows Knife, Dan shows Kitchen, nobody\n";
  await user.open("several.clue", START + turn);
  for (const weapon of ["Mustard", "White"]) {
    await user.pane("Log");
    await user.tap("Edit Turn 1");
    if (weapon === "White") await user.tap(weapon);
    await user.tap("Save");
    await expect(user.button("Undo")).toBeEnabled({ enabled: weapon === "White" });
  }
  expect(await user.stored()).toBe(START + turn.replace("Mustard", "White"));
  await user.tap("Undo");
  await expect(page.getByText("Undone: the change of turn 1.")).toBeVisible();
  expect(await user.stored()).toBe(START + turn);
});

test("a missed turn is inserted", async ({ user }) => {
  const turn = "Cat asks Plum Rope Hall: Ann shows Plum\n";
  await user.open("missed.clue", START + turn);
  await user.pane("Log");
  await user.tap("Insert before Turn 1");
  await question(user, "Bob", ["White", "Knife", "Kitchen"]);
  await user.tap("Dan", /^Who shows/);
  expect(await user.stored()).toBe(`${START}Bob asks White, Knife, Kitchen: Dan shows\n${turn}`);
});

test("a wrong size of a hand is suspected, and the set-up can be corrected", async ({ user, page }) => {
  const shown = ["Mustard", "White", "Kitchen", "Lounge", "Knife"].map((name) => `Cat has ${name}\n`).join("");
  await user.open("sizes.clue", START + shown);
  await expect(page.getByText(/^The sizes of the hands could be wrong/)).toBeVisible();
  await user.look("clue-sizes");
  await user.tap("Edit Set-up");
  for (const name of ["Fewer cards for Bob", "More cards for Cat", "Seat Dan earlier", "Plum", "Wrench"])
    await user.tap(name);
  await user.look("clue-edit-setup");
  await user.tap("Save");
  await expect(page.getByText("These cannot all be true")).toHaveCount(0);
  expect(await user.stored()).toContain(
    "players Ann=5, Bob=4, Dan=4, Cat=5\nme Ann: Green, Rope, Hall, Study, Wrench\n",
  );
});

test("a reason is a chain of steps", async ({ user, page }) => {
  const turns = "Bob has White\nBob has Peacock\nCat has Scarlet\nAnn asks Plum Rope Hall: nobody\n";
  await user.open("chain.clue", START + turns);
  await user.pane("Grid");
  await user.tap("Dan does not have Mustard");
  const steps = page.getByRole("dialog").getByRole("listitem");
  await expect(steps.filter({ hasText: /So the envelope has Mustard/ })).toHaveCount(1);
  await expect(steps.last()).toHaveText("The envelope has Mustard. So Dan lacks Mustard.");
  await user.look("clue-chain");
});

test("names of several words, typed with a step back in between", async ({ user, page }) => {
  const deck = "sort wizard: Harry Potter, Draco Malfoy, Luna\nsort place: Great Hall, Great Lake, Owlery";
  const names = ["Alexandra the First", "Alexandra the Second"];
  await user.visit("clue");
  await user.tap("My own");
  await page.getByLabel("A line for each sort").fill(deck);
  for (const _ of [4, 3]) await user.tap("Remove the last");
  for (const [seat, name] of names.entries()) await page.getByLabel(`Player ${seat + 1}`, { exact: true }).fill(name);
  await user.tap("Next: your cards");
  await user.tap("Harry Potter");
  await page.goBack();
  await expect(page.getByLabel("A line for each sort")).toHaveValue(deck);
  await expect(page.getByLabel("Player 2", { exact: true })).toHaveValue(names[1]);
  await user.tap("Next: your cards");
  await user.tap("Great Hall");
  await user.tap("Open the notebook");
  await question(user, names[0], ["Draco Malfoy", "Great Lake"]);
  await user.tap(names[1], /^Who shows/);
  await user.tap("Great Lake", "Which card?");
  const { cards } = JSON.parse(kenning("clue notes - --json", await user.download()));
  expect(cards.map(({ name }) => name)).toEqual(deck.replace(/sort \w+: /g, "").split(/, |\n/));
  await user.pane("Grid");
  await expect(user.button(`${names[1]} has Great Lake`)).toBeVisible();
  for (const head of await page.locator("thead th span").all()) {
    expect(
      await head.evaluate((it) => it.scrollWidth <= it.clientWidth + 1 && it.scrollHeight <= it.clientHeight + 1),
    ).toBe(true);
  }
  await user.look("clue-long-names");
  await page.goBack();
  await expect(page.getByRole("link", { name: new RegExp(`^${names[0]}`) })).toBeVisible();
});

test("an edit keeps no shown card that no longer fits", async ({ user }) => {
  const edit = async (/** @type {() => Promise<void>} */ change) => {
    await user.pane("Log");
    await user.tap("Edit Turn 1");
    await change();
    await user.tap("Save");
    return (await user.stored()).replace(START, "");
  };
  await user.open("shown.clue", `${START}Ann asks White Pipe Lounge: Cat shows Pipe\n`);
  expect(await edit(() => user.tap("Bob", "Who asks?"))).toBe("Bob asks White, Pipe, Lounge: Cat shows\n");
  await user.tap("Undo");
  expect(await edit(() => user.tap("Knife"))).toBe("Ann asks White, Knife, Lounge: Cat shows\n");
  await user.tap("Undo");
  const slips = async () => {
    for (const asker of ["Bob", "Cat", /^Ann/]) await user.tap(asker, "Who asks?");
    for (const card of ["Knife", "Pipe", "Mustard"]) await user.tap(card);
  };
  expect(await edit(slips)).toBe("Ann asks Mustard, Pipe, Lounge: Cat shows Pipe\n");
});

test("an edit leaves a comment on its line, and an unchanged turn as it was written", async ({ user }) => {
  const turns = ["Ann asks White Pipe Lounge: Cat shows Pipe # she hesitated", "Bob accuses Plum Rope Hall: wrong"];
  const log = `${START}${turns.join("\n")}\n`;
  await user.open("comment.clue", log);
  for (const taps of [
    ["Edit Turn 1", "Save"],
    ["Edit Turn 2", "Wrong"],
    ["Edit Turn 1", "Mustard", "Save"],
  ]) {
    expect(await user.stored()).toBe(log);
    await expect(user.button("Undo")).toBeDisabled();
    await user.pane("Log");
    for (const name of taps) await user.tap(name);
  }
  expect(await user.stored()).toBe(log.replace("White Pipe Lounge", "Mustard, Pipe, Lounge"));
});

test("a question that waits can only be answered", async ({ user, page }) => {
  await user.open("pending.clue", `${START}Bob asks Plum Pipe Lounge: ?\n`);
  await expect(page.getByRole("heading", { name: "Answer turn 1" })).toBeVisible();
  for (const name of ["Cancel", "Other"]) await expect(user.button(name)).toHaveCount(0);
  await user.tap(/^Ann/, /^Who shows/);
  await user.tap("Plum", "Which card?");
  expect(await user.stored()).toBe(`${START}Bob asks Plum, Pipe, Lounge: Ann shows Plum\n`);
});

test("a new seating that puts a skipped player after the one who shows asks first", async ({ user, page }) => {
  await user.open("skip.clue", `${START}Ann asks White Pipe Lounge: Bob skipped, Cat shows Pipe\n`);
  await user.pane("Log");
  for (const name of ["Edit Set-up", "Seat Cat earlier", "Save"]) await user.tap(name);
  expect(await user.stored()).toMatch(/Bob skipped/);
  page.once("dialog", (dialog) => (dialog.message().includes("in Turn 1.") ? dialog.accept() : dialog.dismiss()));
  await user.tap("Save");
  expect(await user.stored()).toMatch(/Cat=4, Bob=5.*\n.*\nAnn asks White, Pipe, Lounge: Cat shows Pipe\n$/);
});

test("a new seating reorders the answers, and keeps the comments", async ({ user }) => {
  const log = `${START.trim()} # counted twice\nAnn asks Mustard Knife Kitchen: Bob shows Knife, Cat shows Kitchen, nobody\n`;
  await user.open("seats.clue", log);
  for (const changes of [[], ["Seat Cat earlier"]]) {
    expect(await user.stored()).toBe(log);
    await user.pane("Log");
    for (const name of ["Edit Set-up", ...changes, "Save"]) await user.tap(name);
  }
  expect(await user.stored()).toMatch(/# counted twice\n.*: Cat shows Kitchen, Bob shows Knife, nobody\n$/);
});
