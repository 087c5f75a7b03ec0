// The panels that summarise the game: the envelope, what to ask next, and what the rivals know.

/** @import { Log, Notes, Routes } from "../types.js" */
import { bullets, button, capital, faint, h, listed, panel, percent, row, stack } from "../lib/dom.js";
import { later, reworded } from "../lib/notice.js";

/** @typedef {<Route extends keyof Routes>(route: Route, request?: object) => Promise<Routes[Route]>} Ask Runs a command on the current log. */

/** @param {Notes} notes */
export function envelope({ solved, envelope, best, solutions }) {
  if (solved) return h("section", { class: "panel good" }, h("h2", {}, `Solved: ${envelope.join(", ")}`));
  const sure = envelope.length > 0 ? `In the envelope: ${listed(envelope)}` : "No card of the envelope is sure yet";
  const guess =
    best &&
    `${solutions} solutions are left. A likeliest is ${best.cards.join(", ")}, at ${percent(best.probability)}.`;
  return h("section", { class: "panel envelope" }, h("h2", {}, sure), guess && faint(guess));
}

/** @param {Log} log @param {Ask} ask @param {(cards: string[]) => unknown} take */
export function whatToAsk(log, ask, take) {
  const [answer, last] = [stack(), log.sorts[log.sorts.length - 1]];
  /** @param {Routes["myst/advise"]} advice */
  const draw = (advice) =>
    advice.consistent && [
      row(
        h("strong", { class: "grow" }, `${capital(advice.action)} ${advice.cards.join(", ")}`),
        advice.action === "ask" && button("Ask this", () => take(advice.cards)),
      ),
      bullets(advice.reasons.map(reworded)),
    ];
  const room = h(
    "select",
    {},
    h("option", { value: "" }, "any"),
    last.cards.map((card) => h("option", {}, card)),
  );
  const advise = () => later(answer, () => ask("myst/advise", { with: room.value ? [room.value] : [] }), draw);
  room.addEventListener("change", advise);
  return panel(
    "What to do next",
    log.asks_by_sort && h("label", { class: "row" }, `The ${last.name} that you can reach:`, room),
    advise(),
  );
}

/** @param {Log} log @param {Ask} ask */
export function rivals(log, ask) {
  /** @param {Routes["myst/knows"]} knowledge */
  const draw = (knowledge) => {
    const players = knowledge.consistent ? knowledge.players : [];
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
  return panel(
    "Your rivals, if they reason perfectly",
    later(stack(), () => ask("myst/knows"), draw),
  );
}
