// The page `/logic`: a `.ken` file beside its answer, or beside one stage of its translation.

import { ask, Refusal } from "../lib/api.js";
import { button, choices, faint, fill, h, row, set, stack } from "../lib/dom.js";
import { Game } from "../lib/games.js";
import { attempt, explained, save, start } from "../lib/shell.js";
import { Editor } from "./editor.js";

/** The pause in typing after which the file is answered, in milliseconds. */
const PAUSE = 350;

/** The most lines that are put on the page. */
const SHOWN = 2000;

/** @type {Record<string, string>} */
const TABS = {
  Answer: "",
  red: "The formula without the operators of learning.",
  nnf: "Negations are pushed inwards.",
  tr1: "Each explicit belief becomes an atom.",
  tr2: "The box is spelt out over enough worlds, so the formula is propositional.",
  CNF: "The clauses that go to the solver, in DIMACS.",
};

/** @type {Record<string, object>} */
const QUESTIONS = { Solve: {}, "Is it valid?": { valid: true }, "Count models": { count: true } };

/** @param {string} name */
const example = async (name) => new Game("ken", (await ask("examples", { name })).text, { example: name });

/** @typedef {{command?: string, text: string}} Printed */

/** @param {string} caption @param {string} text */
function listing(caption, text) {
  const lines = text.replaceAll("<stdin>:", "line ").split("\n");
  const cut = `These are the first ${SHOWN} of ${lines.length} lines. The command line prints all.`;
  return [faint(caption), h("pre", {}, lines.slice(0, SHOWN).join("\n")), lines.length > SHOWN && faint(cut)];
}

/** The editor and the output panel beside it. */
class Workspace {
  #asking = new AbortController();
  #timer = 0;
  #tabs = h("div", { class: "row tabs" });
  #answer = h("div", { class: "stack", role: "status", tabindex: 0 });
  #question = h(
    "select",
    { "aria-label": "The question" },
    Object.keys(QUESTIONS).map((name) => h("option", {}, name)),
  );
  tab = "Answer";

  /** @param {Game} game */
  constructor(game) {
    this.editor = new Editor(game.text);
    this.output = h("section", { class: "panel output" }, row(this.#tabs, this.#question), this.#answer);
    this.#question.addEventListener("change", () => this.refresh());
    // An example is stored only once it is changed.
    this.editor.area.addEventListener("input", () => {
      const text = this.editor.area.value;
      save(game, { text, title: text.match(/[^;\s].{0,59}/)?.[0] ?? "" });
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.refresh(), PAUSE);
    });
  }

  /** @param {AbortSignal} signal @returns {Promise<Printed | Printed[]>} */
  #ask(signal) {
    const [text, question] = [this.editor.area.value, QUESTIONS[this.#question.value]];
    if (this.tab === "Answer") return ask("page/logic", { text, ...question }, signal);
    const valid = "valid" in question;
    return this.tab === "CNF"
      ? ask("page/cnf", { text, valid }, signal)
      : ask("belief/translate", { text, valid, stage: this.tab }, signal);
  }

  async refresh(tab = this.tab) {
    this.tab = tab;
    fill(
      this.#tabs,
      choices(Object.keys(TABS), [tab], (tab) => this.refresh(tab)),
    );
    this.#asking.abort();
    this.#asking = new AbortController();
    if (!this.editor.area.value.trim()) return this.#showHint();
    const { signal } = this.#asking;
    set(this.#answer, { "aria-busy": true });
    const answer = await this.#ask(signal).catch((/** @type {Refusal} */ error) => error);
    if (signal.aborted) return;
    set(this.#answer, { "aria-busy": false });
    if (answer instanceof Error) return this.#showError(answer);
    this.editor.mark();
    fill(
      this.#answer,
      [answer].flat().flatMap(({ command, text }) => listing(command ? `kenning ${command}` : TABS[tab], text)),
    );
  }

  #showHint() {
    this.editor.mark();
    fill(
      set(this.#answer, { "aria-busy": false }),
      faint("Type a formula, such as “p and (p => q)”, or pick an example."),
    );
  }

  /** @param {Error} error */
  #showError(error) {
    const { file, line, column } = error instanceof Refusal ? error.diagnostic : {};
    const isHere = file === "<stdin>" && Boolean(line);
    this.editor.mark(isHere ? line : null, column);
    const visit = isHere && row(button("Go to it", () => this.editor.goToMark()));
    fill(this.#answer, h("div", { class: "panel bad" }, explained(error, true), visit));
  }
}

/** @param {Game} game @param {HTMLElement[]} tools @param {(game: Game) => Promise<void>} begin */
async function show(game, tools, begin) {
  /** @type {{examples: {name: string, about: string}[]}} */
  const { examples } = await ask("examples", {});
  const options = examples
    .filter(({ name }) => name.endsWith(".ken") && !name.endsWith("-goals.ken"))
    .map(({ name, about }) => h("option", { title: about }, name));
  const picker = h(
    "select",
    { "aria-label": "Examples" },
    h("option", { value: "", disabled: true }, "Examples"),
    options,
  );
  picker.value = game.stored.revision ? "" : (game.extras.example ?? "");
  picker.addEventListener("change", () => attempt(async () => begin(await example(picker.value))));
  const workspace = new Workspace(game);
  const blank = button("New", () => attempt(() => begin(new Game("ken", ""))), { class: "quiet" });
  workspace.refresh();
  return stack(row(picker, blank, tools), h("div", { class: "desk" }, workspace.editor.element, workspace.output));
}

start({ kind: "ken", noun: "Files", welcome: async (begin) => begin(await example("cards.ken")), show });
