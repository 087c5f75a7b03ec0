// The two screens that start a notebook: the deck and the players, and then the hands. Each has an
// address, and what is typed is kept, so that the browser's Back button loses nothing.

/** @import { Begin } from "../lib/shell.js" */
/** @import { Hands } from "./lines.js" */
import { ask } from "../lib/api.js";
import { button, choices, faint, fill, group, h, panel, stack } from "../lib/dom.js";
import { draft } from "../lib/drafts.js";
import { Game } from "../lib/games.js";
import { attempt, main } from "../lib/notice.js";
import { Seats } from "../lib/seats.js";
import { HandsForm } from "./hands.js";
import { list, setupLines } from "./lines.js";

/** @type {Record<string, string>} */
const DECKS = { classic: "Classic", modern: "Modern, with Orchid", master: "Master Detective", own: "My own" };
const OWN = "sort suspect: Butler, Cook, Lost Heir\nsort weapon: Axe, Bow, Club\nsort room: Attic, Barn, Cellar, Den\n";
const SECOND = "#hands";

const chosen = draft("clue/deck", { deck: "classic", own: OWN });
const seats = new Seats("clue", { least: 2, most: 12, usual: 4, maySpectate: true, allowsSpaces: true });
/** `start` is the deck and the players for which these hands were entered. @type {Hands & {start: string}} */
const hands = draft("clue/hands", { start: "", players: [], sizes: [], me: null, hand: [], faceUp: [] });

const deckLines = () => (chosen.deck === "own" ? chosen.own.trim() : `deck ${chosen.deck}`);

/** Reads the deck and the players, and keeps as much of the hands as still fits them. */
async function deal() {
  const text = `${deckLines()}\nplayers ${list(seats.names())}\n`;
  const { sorts, players, hands: sizes } = await ask("page/deck", { text });
  const me = players[seats.names().indexOf(seats.me() ?? "")] ?? null;
  const exists = (/** @type {string} */ card) => sorts.some(({ cards }) => cards.includes(card));
  if (hands.start !== text) Object.assign(hands, { start: text, players, sizes });
  Object.assign(hands, { me, hand: me ? hands.hand.filter(exists) : [], faceUp: hands.faceUp.filter(exists) });
  return sorts;
}

/** @param {Begin} begin */
async function second(begin) {
  const open = async () => {
    await begin(new Game("clue", `${[deckLines(), ...setupLines(hands)].join("\n")}\n`));
    Object.assign(hands, { start: "", hand: [], faceUp: [] });
  };
  const buttons = {
    back: "Back",
    onBack: () => location.assign("#"),
    done: "Open the notebook",
    onDone: () => attempt(open),
  };
  fill(main, h("div", { class: "narrow" }, new HandsForm(await deal(), hands, buttons).element));
  scrollTo(0, 0);
}

function deckForm() {
  const element = stack();
  const oninput = () => Object.assign(chosen, { own: own.value });
  /** @type {HTMLTextAreaElement} */
  const own = h("textarea", { rows: 4, "aria-label": "A line for each sort", oninput }, chosen.own);
  /** @param {string} deck @returns {HTMLElement} */
  const choose = (deck) => {
    chosen.deck = deck;
    const decks = choices(Object.keys(DECKS), [deck], choose, (name) => DECKS[name]);
    const help = faint("Put commas between the cards. A card's name may have several words.");
    return fill(element, group("The deck", decks), deck === "own" && [own, help]);
  };
  return choose(chosen.deck);
}

/** @param {Begin} begin @param {HTMLElement} games */
export async function welcome(begin, games) {
  const next = () => attempt(() => deal().then(() => location.assign(SECOND)));
  const spectating = faint("To watch without cards, tap the lit “Me” again.");
  const parts = stack(
    panel("A new game", deckForm(), seats.element, spectating, button("Next: your cards", next, { class: "primary" })),
  );
  parts[games.querySelector("li") ? "prepend" : "append"](games);
  const lead = "Tap in each turn. The notebook makes every mark that follows, with exact odds for the rest.";
  fill(main, h("div", { class: "narrow" }, h("h1", {}, "Clue"), h("p", { class: "lead" }, lead), parts));
  // Back from a notebook leads here too, but then no hands are being entered.
  if (location.hash === SECOND) await (hands.start ? second(begin) : history.replaceState(null, "", "#"));
}
