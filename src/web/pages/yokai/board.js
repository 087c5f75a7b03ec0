// Draws the cards on the table. Each card keeps its DOM element, so that a move is animated.

/** @import { Act, Card, Cell, Opinion, Scene, Table } from "./types.js" */
import { button, fill, h, listed, percent, set } from "../lib/dom.js";
import { called, either, initial, painted, signs } from "./words.js";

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
 * @property {Act} [advised]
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

/** What a screen reader says of a card. @param {Table} table @param {Card} card @param {Picture} picture */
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

/** A name's first letter, or two if another name starts alike. @param {Table} table @param {string} name */
function monogram(table, name) {
  const [first, ...rest] = name;
  return table.players.some((other) => other !== name && other.startsWith(first)) ? first + (rest[0] ?? "") : first;
}

export class Board {
  element = h("div", { class: "board", role: "group", "aria-label": "The table" });
  #places = h("div");
  /** @type {HTMLButtonElement[]} */
  #cards = [];
  /** @type {Picture | undefined} */
  #picture;

  /** @param {Table} table @param {Picture} picture */
  draw(table, picture) {
    const { scene, places = [], advised, put } = picture;
    this.#picture = picture;
    this.#frame([...scene.cards.map((card) => card.at), ...(picture.room ?? [])]);
    if (this.#cards.length === 0) {
      this.#cards = scene.cards.map(({ card }) => button(null, () => this.#tapped(card), { "data-card": card }));
      this.element.append(...this.#cards, this.#places);
    }
    for (const card of scene.cards) this.#card(table, card, picture);
    const place = (/** @type {Act} */ move) =>
      button(null, () => put?.(move), {
        class: `place ${move === advised ? "advised" : ""}`,
        "aria-label": move.action,
        "--row": move.to?.[0],
        "--column": move.to?.[1],
      });
    fill(this.#places, places.map(place));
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

  /** @param {Table} table @param {Card} state @param {Picture} picture */
  #card(table, state, picture) {
    const { card, at, mark, seen_by } = state;
    const [face, opinion] = [picture.faces[card - 1], picture.opinions?.[card - 1]];
    const isAdvised = picture.advised?.card === card && picture.chosen !== card;
    const label = described(table, state, picture);
    const others = seen_by.filter((player) => player !== table.me);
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
      others.length > 0 && h("span", { class: "seen" }, others.map((player) => monogram(table, player)).join(" ")),
      face && h("span", { class: "face" }, signs(table, face)),
      opinion && overlay(table, opinion, face !== null),
      mark && h("span", { class: "mark" }, signs(table, mark)),
    );
  }
}
