// The panels that show kenning's plan for the round, and its beliefs.

/** @import { Act, Missed, Opinions, Plan, Reasons, Table } from "../types.js" */
import { bullets, button, capital, counted, details, faint, h, listed, panel, percent, row } from "../lib/dom.js";
import { reworded } from "../lib/notice.js";
import { initial, toDo } from "./words.js";

/** @param {string} reason */
const sentence = (reason) => h("p", {}, capital(reworded(reason)));

/** The next step with its reason, and then the rest of the round. @param {Table} table @param {Plan} plan @param {() => unknown} follow */
export function advice(table, { steps: [first, ...rest], chance_grouped }, follow) {
  const items = rest.map(({ act, reason, is_firm }) =>
    h("li", { class: is_firm ? "" : "later" }, h("strong", {}, toDo(table, act)), sentence(reason)),
  );
  return h(
    "section",
    { class: "panel advice", "aria-label": "Advice" },
    row(h("h2", { class: "grow" }, toDo(table, first.act)), button("Do it", follow, { class: "primary" })),
    sentence(first.reason),
    rest.length > 0 &&
      details(
        "The rest of the round",
        {},
        h("ol", { start: 2 }, items),
        rest.some(({ is_firm }) => !is_firm) && faint("The grey steps may change with what you see."),
      ),
    faint(`Ending now would win with a probability of ${percent(chance_grouped)}.`),
  );
}

/** The plan with another of its options as its first step. What follows that one is not known. @param {Plan} plan @param {Act} act @returns {Plan} */
export const movingInstead = (plan, act) =>
  act.action === plan.steps[0].act.action
    ? plan
    : { ...plan, steps: [{ act, reason: "the move that you picked, which also meets the goal", is_firm: true }] };

/** A statement's name without its indices. @param {string} name */
const head = (name) => name.split("(")[0];

/** Names some statements. Several instances of one are counted. @param {string[]} names */
function statements(names) {
  /** @param {string} stem */
  const folded = (stem) => {
    const own = names.filter((name) => head(name) === stem);
    return own.length > 2 ? `${stem} (${own.length} instances)` : own;
  };
  return names.length > 0 ? listed([...new Set(names.map(head))].flatMap(folded)) : "logic alone";
}

/** What the file's comment says about a goal. @param {Plan} plan @param {string} goal */
const comment = ({ comments }, goal) => comments[goal] && faint(capital(comments[goal]));

/** @param {Table} table @param {Plan} plan @param {Missed} missed */
function failure(table, plan, missed) {
  /** @param {string} deal */
  const spelt = (deal) =>
    [...deal].map((letter) => (letter in table.colours ? initial(table, letter) : letter)).join("");
  const why =
    "impossible" in missed
      ? `Whatever the colours are, it is ruled out by ${statements(missed.impossible)}.`
      : `It could be met, but by no plan for sure: “${missed.counter.actions.join(", ")}” fails if the cards, from 1 on, are ${spelt(missed.counter.deal)}.`;
  return [h("strong", {}, `${missed.goal}: `), why, comment(plan, missed.goal)];
}

/** Why the goal follows, and why the better ones fail. @param {Table} table @param {Plan} plan @param {Reasons} reasons */
export const goalReasons = (table, plan, { why, missed, is_complete }) => [
  why.length > 0 && h("p", {}, `The goal follows from ${statements(why)}.`),
  missed.length > 0 && h("h3", {}, "Why the better goals fail"),
  missed.length > 0 && bullets(missed.map((it) => failure(table, plan, it))),
  !is_complete &&
    faint("Time ran out, so the reasons may be incomplete, or name more than is needed. The plan is certified."),
];

/**
 * Which goal fires, and the moves that meet it.
 * @param {Table} table
 * @param {Plan} plan
 * @param {(move: Act) => unknown} show
 */
export function goalReport(table, plan, show) {
  const { goal, options, preferred, steps } = plan;
  if (steps[0].act.kind === "end") return [h("p", {}, "The plan is to end the game, so no goal is needed.")];
  const moves = options.map((move) => button(toDo(table, move), () => show(move)));
  return [
    h("h2", {}, goal ? `The goal “${goal}” fires` : "No goal can be met"),
    goal && comment(plan, goal),
    preferred.length > 0 && h("p", {}, `The preferences that are met: ${listed(preferred)}.`),
    goal && moves.length > 0 && h("h3", {}, `It is met by ${counted(moves.length, "move")}. Tap one to see it.`),
    goal && moves.length > 0 && h("div", { class: "row options" }, moves),
  ];
}

/** @param {Opinions} opinions */
export const inferences = ({ inferences }) =>
  panel(
    "Beliefs",
    faint("The bars show how likely each colour is, from what you saw and what the others did."),
    inferences.map(({ claim, reasons }) => details(capital(claim), {}, bullets(reasons.map(reworded)))),
  );
