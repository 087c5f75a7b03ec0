// The words and symbols with which the page shows colours, hints and actions.

/** @import { TakenAction, Table } from "./types.js" */
import { h, listed } from "../lib/dom.js";

/** The letter that these players use for a colour. @param {Table} table @param {string} letter */
export const initial = (table, letter) => (table.colours[letter] === "violet" ? "p" : table.colours[letter][0]);

/** Such as "green or blue". @param {Table} table @param {string} letters */
export const either = (table, letters) =>
  listed(
    [...letters].map((letter) => table.colours[letter]),
    "or",
  );

/** The attributes that give an element a colour and its shape. @param {Table} table @param {string} letter */
export const painted = (table, letter) => ({ "data-colour": initial(table, letter) });

/** A coloured symbol for each colour. @param {Table} table @param {string} letters */
export const signs = (table, letters) =>
  h(
    "span",
    { class: "signs", role: "img", "aria-label": either(table, letters) },
    [...letters].map((letter) => h("span", { class: "sign", ...painted(table, letter) }, initial(table, letter))),
  );

/** @param {Table} table @param {string | null} player */
export const called = (table, player) => (player === table.me ? "You" : String(player));

/** An action in the past tense, without its player. @param {Table} table @param {TakenAction} taken */
export function done(table, { kind, action, card, hint }) {
  const colours = hint ? either(table, hint) : "a hint";
  return {
    look: `looked at ${card ?? "a card"}`,
    move: action.replace("move", "moved"),
    stay: "could move no card",
    reveal: `revealed ${colours}`,
    mark: `marked ${card} as ${colours}`,
    end: "ended the game",
    skip: "missed a turn",
    fix: action.replace("fix", "found"),
  }[kind];
}

/** The rounds among the first `count` actions, newest first. @param {Table} table @param {number} count */
export function story(table, count) {
  /** @type {TakenAction[][]} */
  const rounds = [];
  for (const taken of table.history.slice(0, count)) {
    const last = rounds[0]?.[0];
    if (last?.round === taken.round && last.player === taken.player) rounds[0].push(taken);
    else rounds.unshift([taken]);
  }
  return rounds.map((actions) => {
    const [{ round, player }] = actions;
    const parts = actions.map((taken) => done(table, taken)).join(", ");
    const words = parts.replace(/^(looked at [^,]+), looked at/, "$1 and");
    return h(
      "li",
      {},
      h("span", { class: "faint" }, String(round)),
      h("p", {}, h("b", {}, called(table, player)), ` ${words}`),
    );
  });
}
