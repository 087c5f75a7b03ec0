// The page `/clue`. Each change edits the text of the log, and the server derives everything else
// from that text.

/** @import { Card, Log, Notes, Routes, Turn } from "../types.js" */
/** @import { Game, Stored } from "../lib/games.js" */
import { ask } from "../lib/api.js";
import { choices, faint, fill, h, listed, panel, row, set } from "../lib/dom.js";
import { changed, History } from "../lib/history.js";
import { attempt, explained, later } from "../lib/notice.js";
import { save, start } from "../lib/shell.js";
import { envelope, rivals, whatToAsk } from "./advice.js";
import { explain, grid } from "./grid.js";
import { HandsForm } from "./hands.js";
import { questionLine, setupLines, spliced, statedAnswers } from "./lines.js";
import { clashing, label, turns } from "./log.js";
import { welcome } from "./setup.js";
import { Composer } from "./turn.js";

/** The panes of the page. A narrow screen shows one at a time. */
const TABS = /** @type {const} */ (["Turn", "Grid", "Advice", "Log"]);

class Notebook {
  /** @type {Notes | undefined} */
  #notes;
  /** @type {Composer | undefined} */
  #composer;
  /** Aborts the pending requests when the log changes. */
  #asking = new AbortController();
  #status = h("div", { class: "status", role: "status" });
  #tabs = h("div", { class: "row tabs" });
  #panes = Object.fromEntries(TABS.map((tab) => [tab, h("div", { class: "stack", "data-pane": tab })]));

  /** @param {Game} game @param {HTMLElement[]} tools */
  constructor(game, tools) {
    this.game = game;
    this.history = new History(game, { restore: (text, extras) => this.open({ text, extras }) });
    const bar = set(row(this.history.buttons, tools), { class: "row tools" });
    this.element = h("div", { class: "notebook" }, bar, this.#status, Object.values(this.#panes), this.#tabs);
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

  /** @param {string} text @param {string} what */
  #change(text, what) {
    return attempt(async () => {
      await this.open(changed(this.game, text, what));
      if (this.element.dataset.tab === "Turn") scrollTo(0, 0);
    });
  }

  /**
   * Saves and shows a log. A text that does not parse changes nothing, but an inconsistent one is
   * saved.
   * @param {Partial<Stored> & {text: string}} changes
   */
  async open(changes) {
    const [{ game }, { Grid, Advice, Log }] = [this, this.#panes];
    const log = await ask("page/clue", { text: changes.text });
    const turn = log.turns.filter((turn) => !turn.is_setup).length + 1;
    const title = `${listed(log.players)}: ${log.winner ? `${log.winner} won` : `turn ${turn}`}`;
    if (changes.extras || changes.text !== game.text || title !== game.stored.title) save(game, { ...changes, title });
    this.history.refresh();
    this.#asking.abort();
    this.#asking = new AbortController();
    this.#compose(log);
    fill(Log, turns(log, this.#tools(log)));
    for (const pane of [Grid, Advice]) set(pane, { "aria-busy": true });
    /** @param {unknown} error */
    const failure = (error) => {
      this.#withoutNotes("This comes back with the next answer.");
      return [...explained(error), faint("Your last entry is saved, so do not enter it again.")];
    };
    later(
      this.#status,
      () => this.#ask("myst/notes"),
      (finding) => this.#draw(log, finding),
      failure,
    );
  }

  /** @type {import("./advice.js").Ask} */
  #ask = (route, request = {}) => ask(route, { text: this.game.text, ...request }, this.#asking.signal);

  /** @param {Log} log @returns {import("./log.js").Tools} */
  #tools(log) {
    const toForm = () => {
      this.#showTab("Turn");
      this.#panes.Turn.scrollIntoView({ block: "nearest" });
    };
    return {
      edit: (edited) => this.#compose(log, { edited }) && toForm(),
      insert: (next) => this.#compose(log, { next }) && toForm(),
      editSetup: () => this.#editSetup(log) && toForm(),
      remove: (turn) =>
        this.#change(spliced(this.game.text, [], turn.line, [turn.line]), `the removal of “${turn.text}”`),
    };
  }

  /** @param {Log} log */
  #editSetup(log) {
    const hands = { players: log.players, sizes: log.hands, me: log.me, hand: log.hand, faceUp: log.face_up };
    const written = () => setupLines({ ...hands, hand: hands.hand.toSorted() }).join();
    const before = written();
    const text = () => {
      // Several answers to one question are written in seat order. They go from the end, so that the
      // numbers of the other lines hold.
      const turns = log.turns.filter(({ answers }) => answers.length > 1).toReversed();
      const reordered = turns.reduce(
        (text, turn) => spliced(text, [questionLine(hands.players, turn)], turn.line, [turn.line]),
        this.game.text,
      );
      return spliced(reordered, setupLines(hands), log.setup_lines[0], log.setup_lines);
    };
    const onDone = () => {
      if (written() === before) return this.#compose(log);
      const cut = log.turns.filter((turn) => statedAnswers(hands.players, turn).length < turn.answers.length);
      const question = `With this seating, a player who was skipped sits after the one who shows, in ${listed(cut.map((turn) => label(log, turn)))}. Remove “skipped” there? It does not come back if you change the seating again.`;
      return (cut.length === 0 || confirm(question)) && this.#change(text(), "the change of the set-up");
    };
    const form = new HandsForm(log.sorts, hands, {
      back: "Cancel",
      onBack: () => this.#compose(log),
      done: "Save",
      onDone,
    });
    return fill(this.#panes.Turn, form.element);
  }

  /**
   * Shows the form for a new turn, for one that is `edited`, or for one that goes before the `next`.
   * @param {Log} log
   * @param {{edited?: Turn, next?: Turn}} place
   */
  #compose(log, { edited, next } = {}) {
    const { text } = this.game;
    // A question that waits for its answer is replaced by the whole turn.
    const turn = edited ?? (next ? undefined : log.turns.find(({ line }) => line === log.pending));
    const at = (turn ?? next)?.line;
    const before = text
      .split("\n")
      .slice(0, at && at - 1)
      .join("\n");
    /** @type {import("./turn.js").Callbacks} */
    const callbacks = {
      enter: (line) =>
        this.#change(
          spliced(text, [line], at, turn ? [turn.line] : []),
          turn ? `the change of ${label(log, turn).toLowerCase()}` : `“${line}”`,
        ),
      // If the request for advice fails, the turn can still be entered.
      advise: (line) =>
        this.#ask("myst/advise", { text: spliced(before, [line], undefined) }).then(
          (advice) => (advice.consistent ? advice : undefined),
          () => undefined,
        ),
      holder: (card) => {
        const places = this.#notes?.cards.find(({ name }) => name === card)?.places;
        return places?.length === 1 ? places[0].holder : "";
      },
      cancel: () => this.#compose(log),
    };
    const last = log.turns.findLast(({ is_setup }) => !is_setup);
    const isOver = log.winner && !turn && !next;
    this.#composer = new Composer(log, callbacks, turn, next);
    const form = isOver ? panel("The game is over", faint("The log can still be corrected.")) : this.#composer.element;
    fill(this.#panes.Turn, form, last && faint(`Last entry: ${last.text}`));
    return this.#composer;
  }

  /** @param {string} text */
  #withoutNotes(text) {
    this.#notes = undefined;
    for (const pane of [this.#panes.Grid, this.#panes.Advice]) fill(set(pane, { "aria-busy": false }), faint(text));
  }

  /** Fills the grid and the advice, and returns the summary. @param {Log} log @param {Routes["myst/notes"]} notes */
  #draw(log, notes) {
    const [before, { Grid, Advice }] = [this.#notes, this.#panes];
    this.#withoutNotes("This comes back once the log can be true.");
    if (!notes.consistent) return clashing(log, notes, this.#tools(log));
    this.#notes = notes;
    this.#composer?.markHolders();
    /** @param {Card} card @param {string} holder */
    const tap = (card, holder) =>
      explain(log, notes, card, holder, () => this.#ask("page/steps", { card: card.name, holder }));
    /** @param {string[]} cards */
    const take = (cards) => {
      this.#compose(log).change({ player: log.me ?? log.due, cards });
      this.#showTab("Turn");
    };
    fill(Grid, grid(log, notes, before, tap));
    if (log.winner) fill(Advice, panel(`${log.winner} has won`, faint("There is nothing left to ask.")));
    else fill(Advice, log.me && whatToAsk(log, this.#ask, take), rivals(log, this.#ask));
    return envelope(notes);
  }
}

start({
  kind: "clue",
  noun: "Games",
  welcome,
  async show(game, tools) {
    const notebook = new Notebook(game, tools);
    await notebook.open({ text: game.text });
    return notebook.element;
  },
});
