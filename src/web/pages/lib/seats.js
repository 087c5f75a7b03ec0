// The form for the players' names, in playing order, and for which player is the user.

import { Refusal } from "./api.js";
import { button, fill, h, row } from "./dom.js";

/** @param {number} seat */
const unnamed = (seat) => `Player${seat + 1}`;

export class Seats {
  element = h("fieldset", { class: "stack" });
  /** @type {number | null} */
  #me = 0;

  /** @param {{least: number, most: number, usual: number, maySpectate?: boolean}} rules */
  constructor(rules) {
    this.rules = rules;
    this.typed = Array.from({ length: rules.usual }, () => "");
    this.#draw();
  }

  /** The names for the record: without spaces, and refused if they contain a reserved character. */
  names() {
    return this.typed.map((typed, seat) => {
      const name = typed.replace(/\s/g, "") || unnamed(seat);
      const reserved = name.match(/[#,:=]/);
      if (reserved)
        throw new Refusal({ message: `the name “${name}” has the sign ${reserved}`, hint: "use letters and digits" });
      return name;
    });
  }

  me() {
    return this.#me === null ? null : this.names()[this.#me];
  }

  /** @param {string} typed @param {number} seat */
  #seat(typed, seat) {
    const input = h("input", {
      class: "grow",
      value: typed,
      placeholder: unnamed(seat),
      "aria-label": `Player ${seat + 1}`,
    });
    input.addEventListener("input", () => this.typed.splice(seat, 1, input.value));
    const sit = () => {
      this.#me = this.#me === seat && this.rules.maySpectate ? null : seat;
      this.#draw();
    };
    return row(
      input,
      button("Me", sit, { "aria-pressed": this.#me === seat, "aria-label": `I am player ${seat + 1}` }),
    );
  }

  #draw() {
    const { typed, rules } = this;
    /** @param {number} count */
    const resize = (count) => {
      this.typed = Array.from({ length: count }, (_, seat) => typed[seat] ?? "");
      this.#me &&= Math.min(this.#me, count - 1);
      this.#draw();
    };
    fill(
      this.element,
      h("legend", {}, "The players, in playing order"),
      typed.map((name, seat) => this.#seat(name, seat)),
      row(
        button("Add a player", () => resize(typed.length + 1), { disabled: typed.length >= rules.most }),
        button("Remove the last", () => resize(typed.length - 1), { disabled: typed.length <= rules.least }),
      ),
    );
  }
}
