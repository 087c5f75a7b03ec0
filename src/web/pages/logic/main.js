// The page `/logic`: a `.ken` file beside its answer, or beside one stage of its translation.

/** @import { Example, Outline, Question } from "../types.js" */
/** @import { Begin } from "../lib/shell.js" */
import { ask } from "../lib/api.js";
import { button, choices, faint, fill, h, row, set, stack } from "../lib/dom.js";
import { draft } from "../lib/drafts.js";
import { Editor, PAUSE } from "../lib/editor.js";
import { Game } from "../lib/games.js";
import { attempt, cancel, later } from "../lib/notice.js";
import { save, start } from "../lib/shell.js";
import { key } from "./key.js";
import { output, STAGES } from "./output.js";

/** @type {Record<Question, string>} */
const QUESTIONS = {
  own: "Answer its queries",
  satisfiable: "Is it satisfiable?",
  valid: "Is it valid?",
  count: "Count models",
};

/** What is on the page. `example` matters only until the file is changed, and so stored. */
const view = draft("logic", { example: "cards.ken", question: /** @type {string | null} */ (null), tab: "Answer" });

/** @type {Example[] | undefined} */
let library;

async function examples() {
  library ??= (await ask("page/library", {})).logic;
  return library;
}

/** The example that was chosen last, or a blank file. */
const example = async () => new Game("ken", (await examples()).find(({ name }) => name === view.example)?.text ?? "");

/** The editor and the output panel beside it. */
class Workspace {
  #asking = new AbortController();
  #timer = 0;
  #tabs = h("div", { class: "row tabs" });
  #answer = h("div", { class: "stack", role: "status", tabindex: 0 });
  #question = h("select", { "aria-label": "The question", hidden: true });

  /** @param {Game} game */
  constructor(game) {
    this.editor = new Editor("The .ken file", game.text);
    this.output = h("section", { class: "panel output" }, row(this.#tabs, this.#question), this.#answer);
    this.#question.addEventListener("change", () => this.refresh({ question: this.#question.value }));
    this.editor.area.addEventListener("input", () => {
      const text = this.editor.area.value;
      save(game, { text, title: text.match(/[^;\s].{0,59}/)?.[0] ?? "" });
      // The old answer must not stand beside the new text.
      fill(set(cancel(this.#answer), { "aria-busy": true }), faint("Thinking…"));
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.refresh({}), PAUSE);
    });
  }

  /** @param {Partial<typeof view>} changes */
  refresh(changes) {
    const [{ question, tab }, text] = [Object.assign(view, changes), this.editor.area.value];
    this.#asking.abort();
    this.#asking = new AbortController();
    this.editor.mark();
    cancel(this.#answer);
    if (!text.trim()) return fill(this.#answer, faint("Type a formula, such as “p and (p => q)”, or pick an example."));
    const shown = { Answer: {}, CNF: { cnf: true } }[tab] ?? { stage: tab };
    later(
      this.#answer,
      () => ask("page/logic", { text, question, ...shown }, this.#asking.signal),
      (sheet) => output(sheet, tab),
      (error) => this.editor.blame(error),
    );
    // The controls do not wait for the answer, which may never come. An error is shown in its place.
    return ask("page/outline", { text }, this.#asking.signal).then(
      (outline) => this.#offer(outline),
      () => {},
    );
  }

  /** Offers the questions and the tabs that fit the file. @param {Outline} outline */
  #offer({ questions, has_stages }) {
    const [tabs, tab] = has_stages ? [["Answer", ...Object.keys(STAGES)], view.tab] : [["Answer"], "Answer"];
    fill(
      this.#tabs,
      choices(tabs, [tab], (tab) => this.refresh({ tab })),
    );
    const options = questions.map((value) => h("option", { value }, QUESTIONS[value]));
    fill(set(this.#question, { hidden: false }), options);
    this.#question.value = questions.find((question) => question === view.question) ?? questions[0];
  }
}

/** @param {Game} game @param {HTMLElement[]} tools @param {Begin} begin */
async function show(game, tools, begin) {
  const picker = h(
    "select",
    { "aria-label": "Examples" },
    h("option", { value: "", disabled: true }, "Examples"),
    (await examples()).map(({ name, about }) => h("option", { title: about }, name)),
  );
  picker.value = game.stored.revision ? "" : view.example;
  /** @param {string} name */
  const open = (name) => {
    Object.assign(view, { example: name, question: null });
    return attempt(async () => begin(await example()));
  };
  picker.addEventListener("change", () => open(picker.value));
  const workspace = new Workspace(game);
  workspace.refresh({});
  const desk = h("div", { class: "desk" }, workspace.editor.element, workspace.output);
  return stack(
    row(
      picker,
      button("New", () => open(""), { class: "quiet" }),
      tools,
    ),
    desk,
    key(),
  );
}

start({ kind: "ken", noun: "Files", welcome: async (begin) => begin(await example()), show });
