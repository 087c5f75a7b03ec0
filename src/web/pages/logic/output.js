// Draws the server's answer to a file: its findings, or the text of a stage, and its warnings.

/** @import { Diagnostic, Finding, Part, Sheet } from "../types.js" */
import { bullets, button, capital, faint, h, row } from "../lib/dom.js";
import { lineOf, reworded } from "../lib/notice.js";
import { downloadText } from "../lib/saved.js";

/** The most lines, or items of one list, that are put on the page. */
const SHOWN = 2000;

/** The tabs after "Answer", with their captions. @type {Record<string, string>} */
export const STAGES = {
  red: "The facts without the operators of learning.",
  nnf: "Negations are pushed inwards.",
  tr1: "Each explicit belief becomes an atom.",
  tr2: "The box is spelt out over enough worlds, so the formula is propositional.",
  CNF: "The clauses that go to the solver, in DIMACS.",
};

const NEGATED = "This is the negation of the facts: they are valid exactly if it has no model.";

/** @param {Part} part */
const part = ({ label, items }) => [
  h("h3", {}, label),
  items.length > 0 ? bullets(items.slice(0, SHOWN)) : faint("Nothing."),
  items.length > SHOWN && faint(`These are the first ${SHOWN} of ${items.length}.`),
];

/** @param {Finding} finding */
const finding = ({ subject, verdict, is_yes, parts }) =>
  h(
    "section",
    { class: "panel finding", "data-yes": String(is_yes) },
    h("h2", {}, `${subject}: ${verdict}`),
    parts.flatMap(part),
  );

/** @param {Diagnostic} warning */
function warning(warning) {
  const line = lineOf(warning);
  return h("p", { class: "warning" }, capital(reworded(`warning${line ? `, line ${line}` : ""}: ${warning.message}.`)));
}

/** @param {string} tab @param {string} text @param {boolean} isNegated */
function listing(tab, text, isNegated) {
  const [lines, name] = [text.split("\n"), tab === "CNF" ? "facts.cnf" : `${tab}.ken`];
  const keep = button(`Download ${tab === "CNF" ? "the CNF" : "this stage"}`, () => downloadText(name, text));
  return [
    faint(STAGES[tab]),
    isNegated && h("strong", {}, NEGATED),
    row(keep, lines.length > SHOWN && faint(`It has ${lines.length} lines, of which ${SHOWN} are shown.`)),
    h("pre", {}, lines.slice(0, SHOWN).join("\n")),
  ];
}

/** @param {Sheet} sheet @param {string} tab */
export const output = ({ question, findings, text, remarks }, tab) => [
  ...remarks.map(warning),
  ...(text === null ? findings.map(finding) : listing(tab, text, question === "valid")),
];
