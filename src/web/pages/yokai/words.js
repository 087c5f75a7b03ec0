// The words and symbols with which the page shows colours, hints and actions.

/** @import { Act, TakenAction, Table } from "../types.js" */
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

/** An action in the past tense, without its player. @param {Table} table @param {Act} act */
export function done(table, { kind, card, place, hint }) {
  const colours = hint ? either(table, hint) : "a hint";
  return {
    look: `looked at ${card ?? "a card"}`,
    move: `moved ${card} ${place}`,
    stay: "could move no card",
    reveal: `revealed ${colours}`,
    mark: `marked ${card} as ${colours}`,
    end: "ended the game",
    skip: "missed a turn",
    fix: `found ${card} ${place ?? "elsewhere"}`,
  }[kind];
}

/** An action as an instruction. @param {Table} table @param {Act} act */
export const toDo = (table, { kind, card, place, hint }) =>
  ({
    look: `Look at ${card}`,
    move: `Move ${card} ${place}`,
    stay: "Move no card",
    reveal: "Reveal a hint",
    mark: `Mark ${card} as ${either(table, hint ?? "")}`,
    end: "End the game",
    skip: "Skip the turn",
    fix: `Put ${card} ${place}`,
  })[kind];

/** @param {Table} table @param {TakenAction} taken */
export const told = (table, taken) => `${called(table, taken.player)} ${done(table, taken)}`;

/**
 * A badge for each player: the first letter of the name and, if another name starts alike, the first
 * letter that tells the two apart. If even those coincide, the seats' numbers are used.
 * @param {string[]} players
 */
export function monograms(players) {
  const badges = players.map((name) => {
    const letters = [...name];
    const isOwn = (/** @type {number} */ length) =>
      players.every((other) => other === name || !other.startsWith(letters.slice(0, length).join("")));
    const telling = letters.findIndex((_, index) => isOwn(index + 1));
    return letters[0] + (telling > 0 ? letters[telling] : "");
  });
  const areDistinct = new Set(badges).size === badges.length;
  return new Map(players.map((name, seat) => [name, areDistinct ? badges[seat] : `${[...name][0]}${seat + 1}`]));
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
    /** @param {TakenAction} taken @param {number} index */
    const part = (taken, index) =>
      taken.kind === "look" && actions[index - 1]?.kind === "look"
        ? ` and ${taken.card ?? "another"}`
        : `${index > 0 ? "," : ""} ${done(table, taken)}`;
    return h(
      "li",
      {},
      h("span", { class: "faint" }, String(round)),
      h("p", {}, h("b", {}, called(table, player)), actions.map(part).join("")),
    );
  });
}
