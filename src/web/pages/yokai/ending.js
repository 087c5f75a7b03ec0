// The screens after the game: entering the colours of physical cards, the score, and the replay.

/** @import { Replay, Scene, Score, Table } from "./types.js" */
/** @import { View } from "./view.js" */
import { button, capital, choices, faint, group, h, row } from "../lib/dom.js";
import { called, done, signs } from "./words.js";

/**
 * Asks for the colour of each card. Those that the person has seen are filled in, and can be corrected.
 * @param {View} view
 * @param {Table} table
 * @param {(colours: string) => unknown} finish
 */
export function turnUp(view, table, finish) {
  const [scene, faces] = [/** @type {Scene} */ (table.scenes.at(-1)), [...table.faces]];
  const live = scene.cards.map(({ card }) => card);
  /** @param {string} brush */
  const draw = (brush) => {
    /** @param {number} card */
    const tap = (card) => {
      faces[card - 1] = brush;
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

/** @param {Score} score */
function result({ won, score, true_marks, false_marks, face_up, in_pile }) {
  const sum = `True marks: ${true_marks}. False marks: ${false_marks}. Hints face up: ${face_up}. Hints in the pile: ${in_pile}.`;
  const title = won ? `Won, with ${score} points` : "Lost: a colour is not in one group";
  return h("section", { class: `panel ${won ? "good" : "bad"}` }, h("h2", {}, title), h("p", {}, sum));
}

/**
 * The score, and the game step by step with all cards face up.
 * @param {View} view
 * @param {Table} table
 * @param {Score} score
 * @param {Replay} replay
 */
export function review(view, table, score, { scenes, explanations }) {
  const last = scenes.length - 1;
  const slider = h("input", { type: "range", class: "grow", max: last, "aria-label": "The step of the replay" });
  const [back, forth] = [-1, 1].map((step) =>
    button(step < 0 ? "Back" : "Next", () => draw(slider.valueAsNumber + step)),
  );
  // These controls are not redrawn, so that a drag of the slider is not interrupted.
  view.fixed.replaceChildren(
    row(
      button("Replay", () => draw(1)),
      back,
      slider,
      forth,
    ),
  );
  slider.addEventListener("input", () => draw(slider.valueAsNumber));
  /** @param {number} wanted */
  const draw = (wanted, isResult = false) => {
    const step = Math.max(0, Math.min(wanted, last));
    const [taken, explanation] = isResult || last === 0 ? [] : [table.history[step - 1], explanations[step - 1]];
    slider.value = String(step);
    const picture = { scene: scenes[step], faces: table.faces, chosen: taken?.card, opinions: explanation?.cards };
    const prompt = taken
      ? `${called(table, taken.player)} ${done(table, taken)}.`
      : step === last
        ? "The game is over."
        : "The deal.";
    view.draw(table, picture, prompt, [
      step === last && result(score),
      taken &&
        explanation &&
        h(
          "section",
          { class: "panel" },
          h("h2", {}, `Why ${taken.player} did that`),
          h("p", {}, capital(explanation.reason ?? "it played in another style then, so its reason is not known")),
          faint(`The bars show what ${taken.player} believed of each card just before.`),
        ),
    ]);
  };
  draw(last, true);
}
