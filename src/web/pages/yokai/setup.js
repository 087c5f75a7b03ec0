// The screen that starts a game, either with machines or to follow a game with physical cards.

import { button, choices, faint, fill, group, h, panel, stack } from "../lib/dom.js";
import { Game } from "../lib/games.js";
import { Seats } from "../lib/seats.js";
import { attempt, main } from "../lib/shell.js";

const MACHINES = ["Kappa", "Oni", "Tengu"];

/** @type {Record<string, string>} */
const STYLES = {
  strong: "They remember everything, and read your moves.",
  casual: "They remember only their last six looks, as a person might.",
  paper: "They follow the simple rule of the paper, and often need your help.",
};

export const rules = () =>
  h(
    "details",
    { class: "panel" },
    h("summary", {}, "How to play"),
    h(
      "p",
      {},
      "Sixteen cards lie face down, four of each colour. Together, and without a word, bring each colour into one group. On your turn:",
    ),
    h(
      "ol",
      {},
      h("li", {}, "Look at two cards. Only you see their colours."),
      h("li", {}, "Move a card. All cards must stay joined by their sides."),
      h(
        "li",
        {},
        "Reveal a hint, or mark a card with a face-up hint to tell the others its colour. A marked card is locked.",
      ),
    ),
    h(
      "p",
      {},
      "In place of a turn, end the game if you think that the colours are grouped. It also ends when the last hint marks a card. Unused hints score the most.",
    ),
    faint("A card shows the colour that you saw, the initials of the others who have seen it, and its mark."),
  );

/** @param {(game: Game) => Promise<void>} begin */
function againstMachines(begin) {
  const element = h("div");
  const settings = { machines: 1, style: "strong" };
  /** @param {Partial<typeof settings>} changes */
  const draw = (changes) => {
    Object.assign(settings, changes);
    const content = panel(
      "Play with machines",
      group(
        "Partners",
        choices([1, 2, 3], [settings.machines], (machines) => draw({ machines })),
      ),
      group(
        "Their style",
        choices(Object.keys(STYLES), [settings.style], (style) => draw({ style })),
      ),
      faint(STYLES[settings.style]),
      button("Deal", () => attempt(deal), { class: "primary" }),
    );
    return fill(element, content);
  };
  const deal = () => {
    const [seed] = crypto.getRandomValues(new Uint32Array(1));
    const text = `players You ${MACHINES.slice(0, settings.machines).join(" ")}\nme You\nseed ${seed}\n`;
    return begin(new Game("yokai", text, { style: settings.style }));
  };
  return draw({});
}

/** @param {(game: Game) => Promise<void>} begin */
function atARealTable(begin) {
  const seats = new Seats({ least: 2, most: 4, usual: 2 });
  const follow = () => begin(new Game("yokai", `players ${seats.names().join(" ")}\nme ${seats.me()}\n`));
  return panel(
    "Follow a real table",
    faint(
      "Enter what happens, and get advice on your turns. Cards are numbered row by row, as you see them at the start.",
    ),
    seats.element,
    button("Start", () => attempt(follow), { class: "primary" }),
  );
}

/** @param {(game: Game) => Promise<void>} begin @param {HTMLElement} list */
export function welcome(begin, list) {
  const lead = h("p", { class: "lead" }, "Group the face-down cards by colour, together and without a word.");
  const parts = stack(againstMachines(begin), atARealTable(begin), rules());
  parts[list.querySelector("li") ? "prepend" : "append"](list);
  fill(main, h("div", { class: "narrow" }, h("h1", {}, "Yōkai"), lead, parts));
}
