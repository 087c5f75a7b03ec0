// The panel in which the user picks a file of goals from the library, or edits one.

/** @import { Library } from "../types.js" */
/** @import { Game } from "../lib/games.js" */
import { ask } from "../lib/api.js";
import { button, details, faint, fill, h, popUp, row, stack } from "../lib/dom.js";
import { Editor, PAUSE } from "../lib/editor.js";
import { later } from "../lib/notice.js";
import { downloadText } from "../lib/saved.js";
import { save } from "../lib/shell.js";

const OWN = "My own";

export class Strategy {
  /** Where the plan's goals are reported. */
  report = stack();
  /** @type {Editor | undefined} */
  editor;
  #chooser = stack();
  #file = stack();
  #timer = 0;

  /** @param {Game} game @param {() => unknown} replan */
  constructor(game, replan) {
    this.game = game;
    this.replan = replan;
    const about = faint(
      "A strategy is a list of goals in logic, best first. The advice plans for the first that it can be sure to meet.",
    );
    const attributes = { class: "panel strategy", open: Boolean(game.extras.goals), ontoggle: () => this.#opened() };
    this.element = details("Plan for goals", attributes, stack(about, this.#chooser, this.report, this.#file));
    this.#showFile();
  }

  #opened() {
    if (this.#chooser.childElementCount > 0) return;
    later(
      this.#chooser,
      () => ask("page/library", {}),
      (library) => this.#picker(library),
    );
  }

  /** @param {Library} library */
  #picker({ strategies, axioms }) {
    const picker = h(
      "select",
      { "aria-label": "The strategy" },
      h("option", { value: "" }, "None: advice by the odds"),
      strategies.map(({ name, about }) => h("option", { title: about }, name)),
      h("option", { hidden: true }, OWN),
    );
    picker.value = this.game.extras.goals?.name ?? "";
    picker.addEventListener("change", () => {
      if (this.game.extras.goals?.name === OWN && !confirm("Discard your own goals?")) {
        picker.value = OWN;
        return;
      }
      const chosen = strategies.find(({ name }) => name === picker.value);
      this.#keep(chosen && { name: chosen.name, text: chosen.text });
      this.#showFile();
      this.replan();
    });
    const help = faint("A reason names statements of the goal file, or of these axioms, which the file includes.");
    const showAxioms = () => popUp("The axioms", [help, h("pre", { class: "axioms", tabindex: 0 }, axioms)]);
    return row(picker, button("The axioms", showAxioms, { class: "quiet" }));
  }

  /** @param {Game["extras"]["goals"]} goals */
  #keep(goals) {
    save(this.game, { extras: { ...this.game.extras, goals } });
  }

  #showFile() {
    const { goals } = this.game.extras;
    const editor = goals && new Editor("The file of goals", goals.text);
    editor?.area.addEventListener("input", () => {
      this.#keep({ name: OWN, text: editor.area.value });
      for (const picker of this.#chooser.querySelectorAll("select")) picker.value = OWN;
      this.report.ariaBusy = "true";
      clearTimeout(this.#timer);
      this.#timer = setTimeout(this.replan, PAUSE);
    });
    const keep =
      editor && button("Download the goals", () => downloadText("goals.ken", editor.area.value), { class: "quiet" });
    this.editor = editor;
    fill(this.#file, editor?.element, keep && row(keep));
  }
}
