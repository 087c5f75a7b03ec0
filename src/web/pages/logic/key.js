// The key to the notation of files and answers.

import { details, h } from "../lib/dom.js";

const ENTRIES = [
  ["not, and, or, =>", "The connectives. There are also xor and <=>, and the constants Top and Bot."],
  ["m", "The machine, whose beliefs the logic describes. Other agents have other names, such as h."],
  ["{m} p", "m believes p explicitly: that very formula is in its base, the set of all that it has been told."],
  ["[m] p", "m believes p implicitly: p follows from its base."],
  ["<m> p", "m considers p possible: p is consistent with its base."],
  ["{h,2} p", "At time 2, the agent h explicitly believes p."],
  ["[h,2] p", "At time 2, p follows from what h explicitly believes."],
  ["[+2, p] q", "After m has learnt p at time 2, q holds. Learning gives nothing up."],
  ["[* p] q", "After m has revised by p, giving up beliefs that clash with it, q holds. [- p] gives p up."],
  ["now>=2", "The clock has reached 2."],
  ["$x, bigand", "A variable, and a conjunction over its values. p(1) is an atom with an index."],
  ["#fact, #belief", "What m holds for good, and what it may give up. A bare formula is a fact."],
  ["#ask, #goal", "A query about m, and what m is to come to believe by some of the #action statements."],
  ["model", "A way for all facts to be true. A counter-model is a way for a claim to be false."],
  ["actual", "The state of a model in which the facts are evaluated. Atoms that it does not list are false."],
  ["context", "The states that m can imagine. [m] p holds if p is true in each that fits the actual base."],
];

export const key = () =>
  details(
    "Key to the notation",
    { class: "panel key" },
    h(
      "dl",
      {},
      ENTRIES.flatMap(([term, meaning]) => [h("dt", {}, term), h("dd", {}, meaning)]),
    ),
  );
