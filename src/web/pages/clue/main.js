// The page `/clue`. Each change edits the text of the log, and the server derives everything else
// from that text.

/** @import { Card, Clash, Log, Notes, Turn } from "./types.js" */
/** @import { Game } from "../lib/games.js" */
import { ask } from "../lib/api.js";
import { button, choices, faint, fill, h, listed, row, set } from "../lib/dom.js";
import { attempt, explained, save, start } from "../lib/shell.js";
import { envelope, rivals, whatToAsk } from "./advice.js";
import { explain, grid } from "./grid.js";
import { clashing, turns } from "./log.js";
import { welcome } from "./setup.js";
import { Composer } from "./turn.js";

/** How many changes can be undone. */
const UNDOABLE = 20;

/** The panes of the page. A narrow screen shows one at a time. */
const TABS = /** @type {const} */ (["Turn", "Grid", "Advice", "Log"]);

/**
 * `text` with `lines` in place of `turn`, or appended if no turn is given.
 * @param {string} text
 * @param {string[]} lines
 * @param {Turn} [turn]
 */
function spliced(text, lines, turn) {
  const all = text.trimEnd().split("\n");
  return `${all.toSpliced(turn ? turn.line - 1 : all.length, turn ? 1 : 0, ...lines).join("\n")}\n`;
}

/** The undo history with the current text added. @param {Game} game */
const undoHistory = (game) => [...(game.extras.earlier ?? []), game.text].slice(-UNDOABLE);

class Notebook {
  /** @type {Notes | undefined} */
  #notes;
  /** Aborts the pending requests when the log changes. */
  #asking = new AbortController();
  #status = h("div", { class: "status", role: "status" });
  #tabs = h("div", { class: "row tabs" });
  #panes = Object.fromEntries(TABS.map((tab) => [tab, h("div", { class: "stack", "data-pane": tab })]));
  #undo = button("Undo", () => attempt(() => this.#back()), { class: "quiet" });

  /** @param {Game} game @param {HTMLElement[]} tools */
  constructor(game, tools) {
    this.game = game;
    const { Turn, Grid, Advice, Log } = this.#panes;
    this.element = h(
      "div",
      { class: "notebook" },
      set(row(this.#undo, tools), { class: "row tools" }),
      this.#status,
      Turn,
      Grid,
      Advice,
      Log,
      this.#tabs,
    );
    this.#showTab("Turn");
  }

  /** @param {string} tab */
  #showTab(tab) {
    set(this.element, { "data-tab": tab });
    fill(
      this.#tabs,
      choices([...TABS], [tab], (tab) => this.#showTab(tab)),
    );
    scrollTo(0, 0);
  }

  /** The undo history: earlier texts, the newest last. @returns {string[]} */
  get #earlier() {
    return this.game.extras.earlier ?? [];
  }

  #back() {
    return this.open(this.#earlier[this.#earlier.length - 1], this.#earlier.slice(0, -1));
  }

  /** @param {string} text */
  #change(text) {
    return attempt(async () => {
      await this.open(text, undoHistory(this.game));
      if (this.element.dataset.tab === "Turn") scrollTo(0, 0);
    });
  }

  /**
   * Saves and shows a log. A text that does not parse changes nothing, but an inconsistent one is
   * saved.
   * @param {string} text
   * @param {string[]} earlier
   */
  async open(text, earlier = this.#earlier) {
    const { game } = this;
    /** @type {Log} */
    const log = await ask("page/clue", { text });
    const title = `${listed(log.players)}: turn ${log.turns.filter((turn) => !turn.is_setup).length + 1}`;
    if (text !== game.text || title !== game.stored.title) save(game, { text, title, extras: { earlier } });
    set(this.#undo, { disabled: earlier.length === 0 });
    this.#asking.abort();
    this.#asking = new AbortController();
    this.#draw(log, await this.#ask("myst/notes").catch(explained));
  }

  /** @param {string} command @param {object} request */
  #ask(command, request = {}) {
    return ask(command, { text: this.game.text, ...request }, this.#asking.signal);
  }

  /** @param {Log} log @param {Turn} [edited] */
  #compose(log, edited) {
    const { text } = this.game;
    // A question that waits for its answer is replaced by the whole turn.
    const turn = edited ?? log.turns.find(({ line }) => line === log.pending);
    const before = turn
      ? text
          .split("\n")
          .slice(0, turn.line - 1)
          .join("\n")
      : text;
    /** @type {import("./turn.js").Callbacks} */
    const callbacks = {
      enter: (line) => this.#change(spliced(text, [line], turn)),
      // If the request for advice fails, the turn can still be entered.
      advise: (line) =>
        this.#ask("myst/advise", { text: spliced(before, [line]) }).then(
          (advice) => advice.action && advice,
          () => {},
        ),
      holder: (card) => {
        const places = this.#notes?.cards.find(({ name }) => name === card)?.places;
        return places?.length === 1 ? places[0].holder : "";
      },
      cancel: () => this.#compose(log),
    };
    const composer = new Composer(log, callbacks, turn);
    const last = log.turns.findLast(({ is_setup }) => !is_setup);
    fill(this.#panes.Turn, composer.element, last && faint(`Last entry: ${last.text}`));
    return composer;
  }

  /** @param {Log} log @param {Notes | Clash | ReturnType<typeof explained>} finding */
  #draw(log, finding) {
    const [before, { Grid, Advice, Log }] = [this.#notes, this.#panes];
    const notes = "cards" in finding ? finding : undefined;
    this.#notes = notes;
    this.#compose(log);
    /** @type {import("./log.js").Tools} */
    const tools = {
      edit: (turn) => {
        this.#compose(log, turn);
        this.#showTab("Turn");
        this.#panes.Turn.scrollIntoView({ block: "nearest" });
      },
      remove: (turn) => this.#change(spliced(this.game.text, [], turn)),
    };
    fill(Log, turns(log, tools));
    if (!notes) {
      fill(
        this.#status,
        "clash" in finding
          ? clashing(log, finding, tools)
          : Array.isArray(finding) && h("section", { class: "panel bad" }, finding),
      );
      for (const pane of [Grid, Advice]) fill(pane, faint("This comes back once the log can be true."));
      return;
    }
    /** @param {Card} card @param {string} holder */
    const tap = (card, holder) =>
      attempt(async () => explain(log, await this.#ask("myst/notes", { why: [card.name] }), card, holder));
    /** @param {string[]} cards */
    const take = (cards) => {
      this.#compose(log).change({ player: log.me ?? log.due, cards });
      this.#showTab("Turn");
    };
    const asking = this.#ask.bind(this);
    fill(this.#status, envelope(notes));
    fill(Grid, grid(log, notes, before, tap));
    fill(Advice, log.me && whatToAsk(log, asking, take), rivals(log, asking));
  }
}

start({
  kind: "clue",
  noun: "Games",
  welcome,
  async show(game, tools) {
    const notebook = new Notebook(game, tools);
    await notebook.open(game.text);
    return notebook.element;
  },
  beforeEdit: (game) => ({ earlier: undoHistory(game) }),
});
