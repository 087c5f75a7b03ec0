// How colours, hints and deeds read.

/** @import { Deed, Table } from "./types.js" */
import { h, listed } from "../lib/dom.js";

/** What the people at this table call a colour. @param {Table} table @param {string} letter */
export const initial = (table, letter) => (table.colours[letter] === "violet" ? "p" : table.colours[letter][0]);

/** Such as "green or blue". @param {Table} table @param {string} letters */
export const either = (table, letters) =>
  listed(
    [...letters].map((letter) => table.colours[letter]),
    "or",
  );

/** The attributes that give an element a colour and its shape. @param {Table} table @param {string} letter */
export const painted = (table, letter) => ({ "data-colour": initial(table, letter) });

/** A sign for each colour. @param {Table} table @param {string} letters */
export const signs = (table, letters) =>
  h(
    "span",
    { class: "signs", role: "img", "aria-label": either(table, letters) },
    [...letters].map((letter) => h("span", { class: "sign", ...painted(table, letter) }, initial(table, letter))),
  );

/** @param {Table} table @param {string | null} player */
export const called = (table, player) => (player === table.me ? "You" : String(player));

/** A deed without its player. @param {Table} table @param {Deed} deed */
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

/** The rounds among the first `count` deeds, the newest first. @param {Table} table @param {number} count */
export function story(table, count) {
  /** @type {Deed[][]} */
  const rounds = [];
  for (const deed of table.deeds.slice(0, count)) {
    const last = rounds[0]?.[0];
    if (last?.round === deed.round && last.player === deed.player) rounds[0].push(deed);
    else rounds.unshift([deed]);
  }
  return rounds.map((deeds) => {
    const [{ round, player }] = deeds;
    const parts = deeds.map((deed) => done(table, deed)).join(", ");
    const words = parts.replace(/^(looked at [^,]+), looked at/, "$1 and");
    return h(
      "li",
      {},
      h("span", { class: "faint" }, String(round)),
      h("p", {}, h("b", {}, called(table, player)), ` ${words}`),
    );
  });
}
