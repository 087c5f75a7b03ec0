// The panels that summarise the game: the envelope, what to ask next, and what the rivals know.

/** @import { Advice, Log, Notes, Rival } from "./types.js" */
import { bullets, capital, faint, fill, h, listed, panel, percent, row, stack } from "../lib/dom.js";
import { explained } from "../lib/shell.js";

/** @typedef {(command: string, request?: object) => Promise<any>} Ask Runs a command on the current log. */

/** @param {Notes} notes */
export function envelope({ solved, envelope, best, solutions }) {
  if (solved) return h("section", { class: "panel good" }, h("h2", {}, `Solved: ${envelope.join(", ")}`));
  const sure = envelope.length > 0 ? `In the envelope: ${listed(envelope)}` : "No card of the envelope is sure yet";
  const guess =
    best &&
    `${solutions} solutions are left. A likeliest is ${best.cards.join(", ")}, at ${percent(best.probability)}.`;
  return h("section", { class: "panel envelope" }, h("h2", {}, sure), guess && faint(guess));
}

/**
 * Shows a placeholder in `element`, and replaces it when the answer arrives.
 * @template Answer
 * @param {HTMLElement} element
 * @param {Promise<Answer>} answer
 * @param {(answer: Answer) => import("../lib/dom.js").Child} draw
 */
function later(element, answer, draw) {
  answer.then(draw, explained).then((content) => fill(element, content));
  return fill(element, faint("Thinking…"));
}

/** @param {Log} log @param {Ask} ask @param {(cards: string[]) => unknown} take */
export function whatToAsk(log, ask, take) {
  const [answer, last] = [stack(), log.sorts[log.sorts.length - 1]];
  /** @param {Advice} advice */
  const draw = ({ action, cards, reasons }) => [
    row(
      h("strong", { class: "grow" }, `${capital(action)} ${cards.join(", ")}`),
      action === "ask" && h("button", { type: "button", onclick: () => take(cards) }, "Ask this"),
    ),
    bullets(reasons),
  ];
  const room = h(
    "select",
    {},
    h("option", { value: "" }, "any"),
    last.cards.map((card) => h("option", {}, card)),
  );
  const advise = () => later(answer, ask("myst/advise", { with: room.value ? [room.value] : [] }), draw);
  room.addEventListener("change", advise);
  return panel(
    "What to do next",
    log.asks_by_sort && h("label", { class: "row" }, `The ${last.name} that you can reach:`, room),
    advise(),
  );
}

/** @param {Log} log @param {Ask} ask */
export function rivals(log, ask) {
  /** @param {{players: Rival[]}} knowledge */
  const draw = ({ players }) => {
    const sureness = {
      must: "knows the solution",
      may: "may know the solution",
      cannot: "cannot know the solution yet",
    };
    const others = players.filter(({ name }) => name !== log.me);
    return bullets(
      others.map(({ name, solution, out }) =>
        h(solution === "cannot" || out ? "span" : "strong", {}, `${name} ${out ? "is out" : sureness[solution]}`),
      ),
    );
  };
  return panel("Your rivals, if they reason perfectly", later(stack(), ask("myst/knows"), draw));
}
