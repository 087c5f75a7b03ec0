// A text area with line numbers, in which the position of an error can be marked. The marks are
// drawn in a copy of the text that lies exactly beneath the text area.

import { Refusal } from "./api.js";
import { button, fill, h, row } from "./dom.js";
import { explained, lineOf } from "./notice.js";

/** The pause in typing after which a text is answered, in milliseconds. */
export const PAUSE = 350;

export class Editor {
  area = h("textarea", {
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
  });
  #beneath = h("div", { class: "beneath", "aria-hidden": true });
  element = h("div", { class: "editor" }, h("div", { class: "sheet" }, this.#beneath, this.area));

  /** @param {string} label @param {string} text */
  constructor(label, text) {
    this.area.ariaLabel = label;
    this.area.value = text;
    this.area.addEventListener("input", () => this.mark());
    this.mark();
  }

  /**
   * Marks a line, and the word at a column of it. Both count from 1.
   * @param {number | null} [line]
   * @param {number | null} [column]
   */
  mark(line, column) {
    /** @param {string} text @param {number} index */
    const drawn = (text, index) => {
      if (index + 1 !== line) return h("div", {}, text);
      const before = [...text].slice(0, (column ?? 1) - 1).join("");
      const word = text.slice(before.length).match(/^[\w$#]+|^./u)?.[0] ?? "";
      return h("div", { class: "faulty" }, before, h("mark", {}, word || " "), text.slice(before.length + word.length));
    };
    const rows = document.createDocumentFragment();
    for (const one of this.area.value.split("\n").map(drawn)) rows.append(one);
    fill(this.#beneath, rows);
  }

  /** Marks the place of an error in this text, and renders the error. @param {unknown} error */
  blame(error) {
    const diagnostic = error instanceof Refusal ? error.diagnostic : { column: null };
    this.mark(lineOf(diagnostic), diagnostic.column);
    return [...explained(error, true), lineOf(diagnostic) ? row(button("Go to it", () => this.#goToMark())) : null];
  }

  /** Puts the cursor at the mark. */
  #goToMark() {
    const [faulty, lines] = [this.#beneath.querySelector(".faulty"), this.area.value.split("\n")];
    if (!faulty) return;
    const above = lines.slice(0, [...this.#beneath.children].indexOf(faulty));
    const offset = above.reduce(
      (sum, line) => sum + line.length + 1,
      faulty.querySelector("mark")?.previousSibling?.textContent?.length ?? 0,
    );
    this.area.setSelectionRange(offset, offset);
    this.area.focus({ preventScroll: true });
    faulty.scrollIntoView({ block: "center" });
  }
}
