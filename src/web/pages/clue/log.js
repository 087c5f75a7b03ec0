// The list of the log's entries, and the panel that shows entries that contradict each other.

/** @import { Clash, Log, Turn } from "../types.js" */
import { bullets, button, faint, h, listed, panel } from "../lib/dom.js";

/** @typedef {Record<"edit" | "remove" | "insert", (turn: Turn) => unknown> & {editSetup: () => unknown}} Tools */

/** @param {Log} log @param {Turn} turn */
export const label = (log, turn) =>
  turn.is_setup ? "Set-up" : `Turn ${log.turns.filter((other) => !other.is_setup).indexOf(turn) + 1}`;

/** @param {string} name @param {string} text @param {(HTMLElement | false)[]} controls */
const entry = (name, text, ...controls) =>
  h("li", {}, h("div", { class: "grow" }, faint(name), text), h("div", { class: "row" }, controls));

/** @param {Log} log @param {Tools} tools */
function setupEntry(log, { editSetup }) {
  const sizes = log.players.map((name, seat) => `${name} holds ${log.hands[seat]}`);
  const known = log.turns.filter(({ is_setup }) => is_setup).map(({ words }) => ` ${words}.`);
  const edit = button("Edit", editSetup, { class: "quiet", "aria-label": "Edit Set-up" });
  return entry("Set-up", `${listed(sizes)}.${known.join("")}`, edit);
}

/** @param {Log} log @param {Turn[]} turns @param {Tools} tools @param {boolean} offersInsert */
function turnEntries(log, turns, { edit, remove, insert }, offersInsert) {
  /** @param {Turn} turn */
  const turnEntry = (turn) => {
    const name = label(log, turn);
    /** @param {string} verb @param {Tools["edit"]} act */
    const tool = (verb, act) => button(verb, () => act(turn), { class: "quiet", "aria-label": `${verb} ${name}` });
    return entry(
      name,
      turn.text,
      tool("Edit", edit),
      offersInsert && tool("Insert before", insert),
      tool("Remove", remove),
    );
  };
  return turns
    .filter(({ is_setup }) => !is_setup)
    .toReversed()
    .map(turnEntry);
}

/** @param {Log} log @param {Tools} tools */
export const turns = (log, tools) =>
  panel("The log", h("ol", { class: "entries" }, turnEntries(log, log.turns, tools, true), setupEntry(log, tools)));

/** @param {Log} log @param {Clash} clash @param {Tools} tools */
export function clashing(log, { clash, mend_lines, mend_sizes }, tools) {
  const among = (/** @type {number[]} */ lines) => log.turns.filter(({ line }) => lines.includes(line));
  const isSingle = mend_lines.length > 0 || mend_sizes;
  const suspects = among(isSingle ? mend_lines : clash);
  return h(
    "section",
    { class: "panel bad" },
    h("h2", {}, "These cannot all be true"),
    bullets(among(clash).map((turn) => [h("strong", {}, `${label(log, turn)}: `), turn.words])),
    h(
      "strong",
      {},
      isSingle ? "Any one of these could be the mistake:" : "There is more than one mistake. One is among these:",
    ),
    mend_sizes && h("p", {}, "The sizes of the hands could be wrong: with others, every turn fits. Check them first."),
    h(
      "ol",
      { class: "entries" },
      (mend_sizes || suspects.some(({ is_setup }) => is_setup)) && setupEntry(log, tools),
      turnEntries(log, suspects, tools, false),
    ),
    faint("A wrong seating can cause this too. The set-up at the end of the log has it."),
  );
}
