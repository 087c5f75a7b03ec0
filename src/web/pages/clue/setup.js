// The two forms that start a notebook: the deck and the players, and then the cards that the user
// can see.

/** @import { Dealing } from "./types.js" */
import { ask } from "../lib/api.js";
import { button, capital, choices, faint, fill, group, h, panel, row, stack } from "../lib/dom.js";
import { Game } from "../lib/games.js";
import { Seats } from "../lib/seats.js";
import { attempt, main } from "../lib/shell.js";

/** @type {Record<string, string>} */
const DECKS = { classic: "Classic", modern: "Modern, with Orchid", master: "Master Detective", own: "My own" };
const OWN = "sort suspect: Butler Cook Heir\nsort weapon: Axe Bow Club\nsort room: Attic Barn Cellar Den\n";

/** @param {string[]} cards @param {string} card */
export const toggled = (cards, card) =>
  cards.includes(card) ? cards.filter((other) => other !== card) : [...cards, card];

/**
 * The second form: the hand sizes, the user's cards, and any cards that lie face up.
 * @param {string} deck The lines of the log that define the deck.
 * @param {Dealing} dealing
 * @param {string | null} me
 * @param {{back: () => unknown, begin: (game: Game) => Promise<void>}} actions
 */
function cards(deck, { sorts, players, hands }, me, { back, begin }) {
  const element = h("div", { class: "narrow" });
  const dealt = hands.reduce((sum, size) => sum + size);
  const even = hands.map(() => Math.min(...hands));
  const state = { sizes: hands, hand: /** @type {string[]} */ ([]), faceUp: /** @type {string[]} */ ([]) };
  const spare = () => dealt - state.sizes.reduce((sum, size) => sum + size);
  const text = () =>
    [
      deck.trim(),
      `players ${players.map((name, seat) => `${name}=${state.sizes[seat]}`).join(" ")}`,
      ...(me ? [`me ${me}: ${state.hand.join(" ")}`] : []),
      ...(spare() > 0 ? [`faceup ${state.faceUp.join(" ")}`] : []),
      "",
    ].join("\n");
  /** @param {string} name @param {number} seat */
  const size = (name, seat) => {
    /** @param {string} symbol @param {string} word @param {number} step */
    const change = (symbol, word, step) =>
      button(symbol, () => draw({ sizes: state.sizes.with(seat, state.sizes[seat] + step) }), {
        "aria-label": `${word} cards for ${name}`,
        disabled: state.sizes[seat] + step < 1 || spare() < step,
      });
    return row(
      h("span", { class: "grow" }, name),
      change("−", "Fewer", -1),
      h("b", { class: "size" }, String(state.sizes[seat])),
      change("+", "More", 1),
    );
  };
  /** @param {string} title @param {"hand" | "faceUp"} key @param {number} wanted @param {string[]} taken */
  const pick = (title, key, wanted, taken) =>
    panel(
      `${title} (${state[key].length} of ${wanted})`,
      sorts.map(({ name, cards }) => {
        const free = cards.filter((card) => !taken.includes(card));
        return group(
          capital(name),
          choices(free, state[key], (card) => draw({ [key]: toggled(state[key], card) })),
        );
      }),
    );
  /** @param {Partial<typeof state>} changes @returns {HTMLElement} */
  const draw = (changes) => {
    Object.assign(state, changes);
    state.faceUp = spare() > 0 ? state.faceUp.filter((card) => !state.hand.includes(card)) : [];
    const mine = me ? state.sizes[players.indexOf(me)] : 0;
    const isReady = state.hand.length === mine && state.faceUp.length === spare();
    const sizes = panel(
      "How many cards does each hold?",
      players.map(size),
      spare() === 0 &&
        even.join() !== hands.join() &&
        button("The spare cards lie face up", () => draw({ sizes: even })),
    );
    const actions = row(
      button("Back", back),
      button("Open the notebook", () => attempt(() => begin(new Game("clue", text()))), {
        class: "primary grow",
        disabled: !isReady,
      }),
    );
    const hand = me && pick("Tap your cards", "hand", mine, []);
    return fill(
      element,
      stack(sizes, hand, spare() > 0 && pick("Tap the cards that lie face up", "faceUp", spare(), state.hand), actions),
    );
  };
  return draw({});
}

/** @param {(game: Game) => Promise<void>} begin @param {HTMLElement} list */
export function welcome(begin, list) {
  const seats = new Seats({ least: 2, most: 12, usual: 4, maySpectate: true });
  const [decks, own] = [
    h("div", { class: "stack" }),
    h("textarea", { rows: 4, "aria-label": "A line for each sort" }, OWN),
  ];
  let deck = "";
  /** @param {string} chosen */
  const choose = (chosen) => {
    deck = chosen;
    fill(
      decks,
      group(
        "The deck",
        choices(Object.keys(DECKS), [deck], choose, (name) => DECKS[name]),
      ),
      deck === "own" && own,
    );
  };
  const next = async () => {
    const lines = deck === "own" ? own.value : `deck ${deck}`;
    /** @type {Dealing} */
    const dealing = await ask("page/deck", { text: `${lines}\nplayers ${seats.names().join(" ")}\n` });
    const me = dealing.players[seats.names().indexOf(seats.me() ?? "")] ?? null;
    fill(main, cards(lines, dealing, me, { back: () => fill(main, first), begin }));
    scrollTo(0, 0);
  };
  const spectating = faint("To watch without cards, tap the lit “Me” again.");
  const parts = stack(
    panel(
      "A new game",
      decks,
      seats.element,
      spectating,
      button("Next: your cards", () => attempt(next), { class: "primary" }),
    ),
  );
  parts[list.querySelector("li") ? "prepend" : "append"](list);
  const lead = h(
    "p",
    { class: "lead" },
    "Tap in each turn. The notebook makes every mark that follows, with exact odds for the rest.",
  );
  const first = h("div", { class: "narrow" }, h("h1", {}, "Clue"), lead, parts);
  choose("classic");
  fill(main, first);
}
