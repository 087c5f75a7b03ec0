// The rules, for a newcomer.

import { details, h } from "../lib/dom.js";

/** @param {string} term @param {string} text */
const entry = (term, text) => h("p", {}, h("strong", {}, `${term} `), text);

const TURN = [
  "Look at two cards. Only you see their colours.",
  "Move a card. All cards must stay joined by their sides.",
  "Reveal a hint from the pile, or mark a card with a hint that is face up.",
];

/** @param {boolean} open */
export const rules = (open) =>
  details(
    "How to play",
    { class: "panel", open },
    entry(
      "Groups.",
      "Sixteen cards lie face down, four of each colour. You win together if, at the end, the four cards of each colour form a group: they are joined by their sides, and not just by corners. Nobody may speak. On your turn:",
    ),
    h(
      "ol",
      {},
      TURN.map((step) => h("li", {}, step)),
    ),
    entry(
      "Hints.",
      "A hint shows one to three colours. Marking a card with it tells the others that the card has one of them. A marked card is locked: nobody may look at it or move it again.",
    ),
    entry(
      "The score.",
      "In place of a turn, end the game if you think that the colours are grouped. It also ends when the last hint marks a card. A win scores 5 for each hint in the pile, 2 for each that is face up, 1 for a true mark and −1 for a false one. A loss scores 0.",
    ),
    entry("A card", "shows the colour that you saw, the initials of the others who have seen it, and its mark."),
    entry("Keys.", "The arrows move over the table, Enter takes a card, and Escape drops it."),
  );
