// The form for the players' names, in playing order, and for which player is the user.

import { Refusal } from "./api.js";
import { button, fill, h, row } from "./dom.js";
import { draft } from "./drafts.js";

/** @param {number} seat */
const unnamed = (seat) => `Player${seat + 1}`;

export class Seats {
  element = h("fieldset", { class: "stack" });

  /**
   * @param {string} game
   * @param {{least: number, most: number, usual: number, maySpectate?: boolean, allowsSpaces?: boolean}} rules
   */
  constructor(game, rules) {
    this.rules = rules;
    const typed = Array.from({ length: rules.usual }, () => "");
    this.state = draft(`${game}/seats`, { typed, me: /** @type {number | null} */ (0) });
    this.#draw();
  }

  /** The names for the record. They are refused if they contain a reserved character. */
  names() {
    return this.state.typed.map((typed, seat) => {
      const name = typed.trim().replace(/\s+/g, this.rules.allowsSpaces ? " " : "") || unnamed(seat);
      const reserved = name.match(/[#,;:=]/);
      if (reserved)
        throw new Refusal({ message: `the name “${name}” has the sign ${reserved}`, hint: "use letters and digits" });
      return name;
    });
  }

  me() {
    return this.state.me === null ? null : this.names()[this.state.me];
  }

  /** @param {string} typed @param {number} seat */
  #seat(typed, seat) {
    const { state } = this;
    const oninput = () => Object.assign(state, { typed: state.typed.with(seat, input.value) });
    const label = `Player ${seat + 1}`;
    /** @type {HTMLInputElement} */
    const input = h("input", { class: "grow", value: typed, placeholder: unnamed(seat), "aria-label": label, oninput });
    const sit = () => {
      state.me = state.me === seat && this.rules.maySpectate ? null : seat;
      this.#draw();
    };
    return row(
      input,
      button("Me", sit, { "aria-pressed": state.me === seat, "aria-label": `I am player ${seat + 1}` }),
    );
  }

  #draw() {
    const [{ state, rules }, count] = [this, this.state.typed.length];
    /** @param {number} count */
    const resize = (count) => {
      state.typed = Array.from({ length: count }, (_, seat) => state.typed[seat] ?? "");
      state.me &&= Math.min(state.me, count - 1);
      this.#draw();
    };
    fill(
      this.element,
      h("legend", {}, "The players, in playing order"),
      state.typed.map((name, seat) => this.#seat(name, seat)),
      row(
        button("Add a player", () => resize(count + 1), { disabled: count >= rules.most, "data-repeats": "add" }),
        button("Remove the last", () => resize(count - 1), { disabled: count <= rules.least }),
      ),
    );
  }
}
