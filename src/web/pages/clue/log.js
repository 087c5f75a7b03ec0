// The list of the log's entries, and the panel that shows entries that contradict each other.

/** @import { Clash, Log, Turn } from "./types.js" */
import { button, faint, h, panel } from "../lib/dom.js";

/** @typedef {{edit: (turn: Turn) => unknown, remove: (turn: Turn) => unknown}} Tools */

/** @param {Log} log @param {Turn} turn */
const label = (log, turn) =>
  turn.is_setup ? "Set-up" : `Turn ${log.turns.filter((other) => !other.is_setup).indexOf(turn) + 1}`;

/** The facts that a line states. @param {Log} log @param {number} line */
export function inWords(log, line) {
  const turn = log.turns.find((turn) => turn.line === line);
  return turn ? [h("strong", {}, `${label(log, turn)}: `), turn.words] : `Line ${line}`;
}

/** @param {Log} log @param {Turn[]} turns @param {Tools} tools */
function entries(log, turns, { edit, remove }) {
  /** @param {Turn} turn */
  const entry = (turn) => {
    const name = label(log, turn);
    return h(
      "li",
      {},
      h("div", { class: "grow" }, faint(name), turn.text),
      button("Edit", () => edit(turn), { class: "quiet", "aria-label": `Edit ${name}` }),
      !turn.is_setup && button("Remove", () => remove(turn), { class: "quiet", "aria-label": `Remove ${name}` }),
    );
  };
  return h("ol", { class: "entries" }, turns.toReversed().map(entry));
}

/** @param {Log} log @param {Tools} tools */
export const turns = (log, tools) =>
  panel("The log", log.turns.length > 0 ? entries(log, log.turns, tools) : faint("No turn yet."));

/** @param {Log} log @param {Clash} clash @param {Tools} tools */
export function clashing(log, { clash, mend_lines }, tools) {
  const suspects = mend_lines.length > 0 ? mend_lines : clash;
  return h(
    "section",
    { class: "panel bad" },
    h("h2", {}, "These cannot all be true"),
    h(
      "ul",
      {},
      clash.map((line) => h("li", {}, inWords(log, line))),
    ),
    h(
      "strong",
      {},
      mend_lines.length > 0
        ? "Any one of these could be the mistake:"
        : "There is more than one mistake. One is among these:",
    ),
    entries(
      log,
      log.turns.filter((turn) => suspects.includes(turn.line)),
      tools,
    ),
  );
}
