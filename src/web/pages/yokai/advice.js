// The panels that show kenning's plan for the round and its beliefs, in words.

/** @import { Beliefs, Plan, Table } from "./types.js" */
import { bullets, button, capital, faint, h, listed, panel, percent } from "../lib/dom.js";
import { either } from "./words.js";

/** The legal action with which a plan starts. @param {Table} table @param {Plan} plan */
export const firstStep = (table, { actions: [first] }) =>
  table.choices.find(({ action, kind }) => action === first || (kind === "reveal" && first === "reveal"));

/** @param {Table} table @param {Plan} plan @param {() => unknown} follow */
export function advice(table, plan, follow) {
  /** @param {string} action @param {number} index */
  const step = (action, index) => {
    const words = action.replace(/^(mark \d+) (\w+)$/, (_, mark, hint) => `${mark} as ${either(table, hint)}`);
    return h(
      "li",
      { class: index < plan.firm ? "" : "later" },
      h("strong", {}, capital(words)),
      h("p", {}, plan.reasons[index]),
    );
  };
  return panel(
    "Advice",
    button("Do the first step", follow, { class: "primary" }),
    h("ol", {}, plan.actions.map(step)),
    plan.firm < plan.actions.length && faint("The grey steps may change with what you see."),
    faint(`Ending now would win with a probability of ${percent(plan.chance_grouped)}.`),
  );
}

/** A fact as `beliefs` labels it, in words. @param {string} label */
const fact = (label) =>
  label.replace("look", "your look at").replace("mark", "the mark on").replace("round", "the move in round");

/** @param {Table} table @param {Beliefs} beliefs */
export function inferences(table, { cards, dropped }) {
  const narrowed = cards.flatMap(({ possible, believed, why = [] }, index) =>
    believed === possible || believed.length > 2
      ? []
      : [
          [
            h("strong", {}, `Card ${index + 1} is ${either(table, believed)}`),
            h("span", {}, ", by "),
            listed(why.map(fact)),
          ],
        ],
  );
  const doubts = dropped.map((label) => `${capital(fact(label))} clashes with the rest, and is not trusted.`);
  return panel(
    "Beliefs",
    faint("The bars show how likely each colour is, from what you saw and what the others did."),
    narrowed.length + doubts.length > 0 && bullets([...narrowed, ...doubts]),
  );
}
