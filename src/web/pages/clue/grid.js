// The grid of cards and holders, and the reason for each cell.

/** @import { Card, Deduction, Log, Notes } from "../types.js" */
import { button, capital, faint, h, listed, percent, popUp, stack } from "../lib/dom.js";
import { later } from "../lib/notice.js";
import { label } from "./log.js";

/**
 * What is known about `holder` having the card: a sentence, the cell's symbol, and its CSS class.
 * @param {Card} card
 * @param {string} holder
 */
function claim({ name, places }, holder) {
  const place = places.find((place) => place.holder === holder);
  const where = { envelope: "in the envelope", table: "face up on the table" }[holder];
  const [has, lacks, may] = where
    ? [`${name} is ${where}`, `${name} is not ${where}`, `${name} may be ${where}`]
    : [`${holder} has ${name}`, `${holder} does not have ${name}`, `${holder} may have ${name}`];
  if (!place) return { words: lacks, symbol: "·", kind: "lacks" };
  if (places.length === 1) return { words: has, symbol: "✓", kind: "has" };
  const symbol = place.probability === null ? "?" : percent(place.probability);
  return { words: place.probability === null ? may : `${may}: ${symbol}`, symbol, kind: "may", place };
}

/** @param {Log} log @param {Deduction} step */
function deduction(log, { lines, given, conclusion }) {
  const turns = log.turns.filter(({ line }) => lines.includes(line)).map((turn) => label(log, turn));
  const words = given.length > 0 ? `${capital(listed(given))}. So ${conclusion}.` : `${capital(conclusion)}.`;
  return h("li", {}, turns.length > 0 && h("strong", {}, `${listed(turns)}: `), words);
}

/**
 * Opens a dialog with the probability of a cell or, if the cell is certain, the steps that lead to it.
 * @param {Log} log
 * @param {Notes} notes
 * @param {Card} card
 * @param {string} holder
 * @param {() => Promise<{steps: Deduction[]}>} derive
 */
export function explain(log, notes, card, holder, derive) {
  const { words, place } = claim(card, holder);
  if (place) {
    const deals = `${BigInt(notes.deals ?? 0).toLocaleString("en")} deals fit the log`;
    const odds = place.probability_exact
      ? `${deals}, and this is so in exactly ${place.probability_exact} of them.`
      : "There are too many deals to count.";
    return popUp(words, h("p", {}, odds));
  }
  const chain = later(stack(), derive, ({ steps }) =>
    h(
      "ol",
      {},
      steps.map((step) => deduction(log, step)),
    ),
  );
  return popUp(words, chain);
}

/**
 * Moves the focus with the arrow keys. Only one cell at a time is in the tab order.
 * @param {KeyboardEvent} event
 * @param {number} width
 */
function moveFocus(event, width) {
  const cells = [.../** @type {HTMLElement} */ (event.currentTarget).querySelectorAll("button")];
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -width, ArrowDown: width }[event.key];
  const here = /** @type {HTMLButtonElement} */ (event.target);
  const there = step && cells[cells.indexOf(here) + step];
  if (!there) return;
  event.preventDefault();
  [here.tabIndex, there.tabIndex] = [-1, 0];
  there.focus();
}

/**
 * @param {Log} log
 * @param {Notes} notes
 * @param {Notes | undefined} before The previous notes. Cells decided since are highlighted.
 * @param {(card: Card, holder: string) => unknown} tap
 */
export function grid(log, notes, before, tap) {
  const holders = ["envelope", ...notes.holders.filter((holder) => holder !== "envelope")];
  /** @param {Card} card @param {string} holder */
  const cell = (card, holder) => {
    const { words, symbol, kind, place } = claim(card, holder);
    const earlier = before?.cards.find(({ name }) => name === card.name);
    const isNew = earlier && claim(earlier, holder).kind !== kind;
    const attributes = {
      class: `${kind} ${isNew ? "new" : ""}`,
      "--share": place?.probability ?? 0,
      "aria-label": words,
      tabindex: -1,
    };
    return h(
      "td",
      {},
      button(symbol.replace("%", ""), () => tap(card, holder), attributes),
    );
  };
  /** @param {Card} card */
  const line = (card) => {
    const holder = card.places.length === 1 ? card.places[0].holder : "";
    return h(
      "tr",
      {},
      h("th", { scope: "row", "data-holder": holder }, card.name),
      holders.map((holder) => cell(card, holder)),
    );
  };
  const heads = holders.map((holder) => h("th", { scope: "col", title: holder }, h("span", {}, capital(holder))));
  const table = h(
    "table",
    {
      class: holders.some((it) => it.length > 48 / holders.length) ? "crowded" : "",
      "--holders": holders.length,
      onkeydown: (event) => moveFocus(event, holders.length),
    },
    h("thead", {}, h("tr", {}, h("td"), heads)),
    log.sorts.map((sort) => h("tbody", {}, notes.cards.filter((card) => card.sort === sort.name).map(line))),
  );
  table.querySelector("button")?.setAttribute("tabindex", "0");
  return h(
    "section",
    { class: "panel grid" },
    table,
    faint("Numbers are probabilities in per cent. The newest marks are framed. Tap a cell for its reason."),
  );
}
