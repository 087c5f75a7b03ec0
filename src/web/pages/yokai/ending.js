// The screens after the game: entering the colours of physical cards, the score, and the replay.

/** @import { Replay, Scene, Score, Table } from "../types.js" */
/** @import { View } from "./view.js" */
import { button, capital, choices, counted, faint, group, h, listed, row } from "../lib/dom.js";
import { reworded } from "../lib/notice.js";
import { signs, told } from "./words.js";

/**
 * Asks for the colour of each card. Those that the person has seen are filled in, and can be corrected.
 * @param {View} view
 * @param {Table} table
 * @param {(string | null)[]} entered The colours that were entered earlier, by card.
 * @param {{keep: (entered: (string | null)[]) => unknown, finish: (colours: string) => unknown}} actions
 */
export function turnUp(view, table, entered, { keep, finish }) {
  const scene = /** @type {Scene} */ (table.scenes.at(-1));
  const [own, faces] = [
    table.faces.map((_, at) => entered[at] ?? null),
    table.faces.map((it, at) => entered[at] ?? it),
  ];
  const live = scene.cards.map(({ card }) => card);
  /** @param {string} brush */
  const draw = (brush) => {
    /** @param {number} card */
    const tap = (card) => {
      [faces[card - 1], own[card - 1]] = [brush, brush];
      keep(own);
      draw(brush);
    };
    view.draw(table, { scene, faces, live, tap }, "Turn the cards up. Pick a colour, and tap its cards.", [
      group(
        "The colour",
        choices(Object.keys(table.colours), [brush], draw, (letter) => signs(table, letter)),
      ),
      button("Score the game", () => finish(faces.join("")), { class: "primary", disabled: faces.includes(null) }),
    ]);
  };
  draw("r");
}

/** @param {Table} table @param {Score} score */
function result(table, { won, score }) {
  if (!won) {
    const colours = listed([...table.split].map((letter) => table.colours[letter]));
    const why = `The ${colours} cards are not ${table.split.length > 1 ? "each " : ""}in one group, so no hint counts.`;
    return h("section", { class: "panel bad" }, h("h2", {}, "Lost, with 0 points"), h("p", {}, why));
  }
  /** @param {string} label @param {string} product @param {number} points */
  const line = (label, product, points) =>
    h("tr", {}, h("th", { scope: "row" }, label), h("td", {}, product), h("td", {}, String(points)));
  const terms = table.sum.map(({ kind, count, each }) =>
    line(kind, `${count} × ${each} =`.replace("-", "−"), count * each),
  );
  const sum = h("table", { class: "sum" }, terms, line("Score", "", score));
  return h("section", { class: "panel good" }, h("h2", {}, `Won, with ${counted(score, "point")}`), sum);
}

/**
 * Draws the score, and returns the controls that replay the game with all cards face up. Those are not
 * redrawn, so that a drag of the slider is not interrupted.
 * @param {View} view
 * @param {Table} table
 * @param {Score} score
 * @param {Replay} replay
 */
export function review(view, table, score, { scenes, explanations }) {
  const last = scenes.length - 1;
  const slider = h("input", { type: "range", class: "grow", max: last, "aria-label": "The step of the replay" });
  const [back, forth] = [-1, 1].map((step) =>
    button(step < 0 ? "Back" : "Next", () => draw(slider.valueAsNumber + step), { "data-repeats": step }),
  );
  slider.addEventListener("input", () => draw(slider.valueAsNumber));
  /** @param {number} wanted */
  const draw = (wanted, isResult = false) => {
    const step = Math.max(0, Math.min(wanted, last));
    const [taken, explanation] = isResult || last === 0 ? [] : [table.history[step - 1], explanations[step - 1]];
    slider.value = String(step);
    const picture = { scene: scenes[step], faces: table.faces, chosen: taken?.card, opinions: explanation?.cards };
    const prompt = taken ? `${told(table, taken)}.` : step === last ? "The game is over." : "The deal.";
    view.draw(table, picture, prompt, [
      step === last && result(table, score),
      taken &&
        explanation &&
        h(
          "section",
          { class: "panel" },
          h("h2", {}, `Why ${taken.player} did that`),
          h(
            "p",
            {},
            capital(reworded(explanation.reason ?? "it would play otherwise today, so its reason is not known")),
          ),
          faint(`The bars show what ${taken.player} believed of each card just before.`),
        ),
    ]);
  };
  draw(last, true);
  return row(
    button("Replay", () => draw(1)),
    back,
    slider,
    forth,
  );
}
