// Draws the cards on the table. Each card keeps its DOM element, so that a move is animated.

/** @import { Act, CardState, Opinion, Scene, Table } from "../types.js" */
import { button, fill, h, listed, percent, set } from "../lib/dom.js";
import { called, either, initial, monograms, painted, signs } from "./words.js";

/** @typedef {[number, number]} Cell Its row and column. */

/**
 * @typedef {object} Picture
 * @property {Scene} scene
 * @property {(string | null)[]} faces
 * @property {(Opinion | undefined)[]} [opinions] The beliefs to draw on the cards.
 * @property {number | null} [chosen] The highlighted card.
 * @property {number[]} [live] The cards that can be tapped.
 * @property {(card: number) => unknown} [tap]
 * @property {Act[]} [places] The moves whose target cells are highlighted.
 * @property {(move: Act) => unknown} [put]
 * @property {Cell[]} [room] Cells to keep in view, so that the cards do not shift when targets appear.
 * @property {() => unknown} [drop] Puts down the card that was picked up.
 * @property {Act} [advised] Its card is outlined and, for a move, so is the place where the card goes.
 */

/** @param {Table} table @param {Opinion} opinion @param {boolean} isFaceUp */
function overlay(table, { likely }, isFaceUp) {
  const shares = Object.entries(likely).filter(([, share]) => share > 0);
  const [best, share] = shares.reduce((one, other) => (other[1] > one[1] ? other : one));
  const bars = shares.map(([letter, part]) => h("span", { ...painted(table, letter), "--share": part }));
  const leads = share > 0.5;
  const guess = h("span", { class: isFaceUp ? "guess aside" : "guess" }, leads && [signs(table, best), percent(share)]);
  return [leads && guess, h("span", { class: "bars" }, bars)];
}

/** What a screen reader says of a card. @param {Table} table @param {CardState} card @param {Picture} picture */
function described(table, { card, mark, seen_by }, { faces, opinions }) {
  const face = faces[card - 1];
  const odds = Object.entries(opinions?.[card - 1]?.likely ?? {});
  const parts = [
    `Card ${card}`,
    face && table.colours[face],
    mark && `marked ${either(table, mark)}`,
    seen_by.length > 0 && `seen by ${listed(seen_by.map((player) => called(table, player)))}`,
    ...odds.map(([letter, share]) => `${percent(share)} ${table.colours[letter]}`),
  ];
  return parts.filter(Boolean).join(", ");
}

/** @type {Record<string, Cell>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {HTMLElement} control */
const cellOf = (control) => ["--row", "--column"].map((name) => Number(control.style.getPropertyValue(name)));

/**
 * The nearest of `controls` in a direction. One that lies straight ahead is preferred.
 * @param {HTMLElement} from
 * @param {Cell} direction
 * @param {HTMLElement[]} controls
 */
function neighbour(from, [down, right], controls) {
  const [row, column] = cellOf(from);
  /** @param {HTMLElement} control */
  const distance = (control) => {
    const [rows, columns] = [cellOf(control)[0] - row, cellOf(control)[1] - column];
    const ahead = rows * down + columns * right;
    return ahead > 0 ? ahead + 20 * Math.abs(rows * right + columns * down) : Infinity;
  };
  return controls.filter((it) => distance(it) < Infinity).sort((one, other) => distance(one) - distance(other))[0];
}

export class Board {
  element = h("div", {
    class: "board",
    role: "group",
    "aria-label": "The table",
    onkeydown: (event) => this.#key(event),
  });
  #places = h("div");
  /** @type {HTMLButtonElement[]} */
  #cards = [];
  /** @type {Picture | undefined} */
  #picture;

  /** @param {Table} table @param {Picture} picture */
  draw(table, picture) {
    const { scene, advised, put } = picture;
    const places = picture.places?.length ? picture.places : advised?.to ? [advised] : [];
    this.#picture = picture;
    this.#frame([
      ...scene.cards.map((card) => card.at),
      ...(picture.room ?? []),
      ...places.flatMap((it) => (it.to ? [it.to] : [])),
    ]);
    if (this.#cards.length === 0) {
      this.#cards = scene.cards.map(({ card }) => button(null, () => this.#tapped(card), { "data-card": card }));
      this.element.append(...this.#cards, this.#places);
    }
    for (const card of scene.cards) this.#card(table, card, picture);
    /** @param {Act} move */
    const place = (move) => {
      const isAdvised = move.action === advised?.action;
      const choose = () => {
        // The place is about to vanish, so the focus goes with the card.
        this.#cards[(move.card ?? 1) - 1].focus({ preventScroll: true });
        put?.(move);
      };
      return button(isAdvised && String(move.card), choose, {
        class: `place ${isAdvised ? "advised" : ""}`,
        "aria-label": move.action,
        "--row": move.to?.[0],
        "--column": move.to?.[1],
      });
    };
    fill(this.#places, places.map(place));
  }

  /** The arrow keys move the focus over the cards and the places, and Escape drops a card. @param {KeyboardEvent} event */
  #key(event) {
    const chosen = this.#cards[(this.#picture?.chosen ?? 0) - 1];
    if (event.key === "Escape" && chosen && this.#picture?.drop) {
      chosen.focus();
      this.#picture.drop();
    }
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const controls = [...this.element.querySelectorAll("button")];
    neighbour(/** @type {HTMLElement} */ (event.target), ARROWS[event.key], controls)?.focus();
  }

  /** @param {number} card */
  #tapped(card) {
    if (this.#picture?.live?.includes(card)) this.#picture.tap?.(card);
  }

  /** Centres the cells, as large as they fit. @param {Cell[]} cells */
  #frame(cells) {
    const [rows, columns] = [0, 1].map((axis) => {
      const [least, most] = [Math.min, Math.max].map((pick) => pick(...cells.map((cell) => cell[axis])));
      return { middle: (least + most + 1) / 2, length: most - least + 1 };
    });
    const span = Math.max(rows.length, columns.length, 4.6) + 0.2;
    set(this.element, { "--span": span, "--top": rows.middle - span / 2, "--left": columns.middle - span / 2 });
  }

  /** @param {Table} table @param {CardState} state @param {Picture} picture */
  #card(table, state, picture) {
    const { card, at, mark, seen_by } = state;
    const [face, opinion] = [picture.faces[card - 1], picture.opinions?.[card - 1]];
    const isAdvised = picture.advised?.card === card && picture.chosen !== card;
    const label = described(table, state, picture);
    const [others, badges] = [seen_by.filter((player) => player !== table.me), monograms(table.players)];
    const element = set(this.#cards[card - 1], {
      class: `card ${picture.chosen === card ? "chosen" : ""} ${isAdvised ? "advised" : ""}`,
      "data-colour": face ? initial(table, face) : undefined,
      "aria-disabled": !picture.live?.includes(card),
      "aria-label": label,
      title: label,
      "--row": at[0],
      "--column": at[1],
    });
    fill(
      element,
      h("span", { class: "number" }, String(card)),
      others.length > 0 && h("span", { class: "seen" }, others.map((player) => badges.get(player)).join(" ")),
      face && h("span", { class: "face" }, signs(table, face)),
      opinion && overlay(table, opinion, face !== null),
      mark && h("span", { class: "mark" }, signs(table, mark)),
    );
  }
}
