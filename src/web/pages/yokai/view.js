// The layout of a game: a prompt, the table, the hints, the controls, and what has happened.

/** @import { Table } from "../types.js" */
/** @import { Picture } from "./board.js" */
/** @import { Child, Leaf } from "../lib/dom.js" */
import { fill, h, stack } from "../lib/dom.js";
import { Board } from "./board.js";
import { rules } from "./rules.js";
import { signs, story } from "./words.js";

export class View {
  #board = new Board();
  #prompt = h("p", { class: "prompt", role: "status" });
  #hints = h("div", { class: "row hints", role: "group", "aria-label": "The hints" });
  #controls = stack();
  #story = h("ol", { class: "entries story" });
  /** Holds the controls that `draw` does not replace. */
  fixed = h("div", { class: "fixed" });

  /** @param {HTMLElement[]} tools @param {{advice: HTMLElement, beliefs: HTMLElement, strategy: HTMLElement}} panels @param {boolean} isFirstGame */
  constructor(tools, { advice, beliefs, strategy }, isFirstGame) {
    const table = h("div", { class: "table" }, this.#prompt, this.#board.element, this.#hints);
    const rounds = h("section", { class: "panel rounds" }, h("h2", {}, "Rounds"), this.#story);
    this.element = h(
      "div",
      { class: "game" },
      table,
      stack(
        this.fixed,
        advice,
        this.#controls,
        beliefs,
        h("div", { class: "row tools" }, tools),
        isFirstGame && rules(true),
        strategy,
        rounds,
        !isFirstGame && rules(false),
      ),
    );
  }

  /**
   * @param {Table} table
   * @param {Picture} picture
   * @param {string} prompt
   * @param {Leaf[]} controls
   * @param {Child} [hints] Interactive hints, to replace the default display.
   */
  draw(table, picture, prompt, controls, hints) {
    const { face_up, in_pile, steps } = picture.scene;
    const shown = face_up.map((letters) => h("span", { class: "hint" }, signs(table, letters)));
    this.#board.draw(table, picture);
    fill(this.#prompt, prompt);
    fill(this.#hints, hints ?? [h("span", { class: "pile" }, `${in_pile} in the pile`), ...shown]);
    fill(this.#controls, controls);
    fill(this.#story, story(table, steps));
  }
}
