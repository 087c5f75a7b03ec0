// What all pages share: showing the game that the URL's fragment names, and opening, editing and
// saving games.

import { Refusal } from "./api.js";
import { button, fill, h, panel, popUp, row } from "./dom.js";
import { Game } from "./games.js";
import { changed } from "./history.js";
import { attempt, explained, main, retry, showError } from "./notice.js";
import { editRecord, recordEditor } from "./record.js";
import { download, savedGames, textOf } from "./saved.js";
import { ignoreDoubleTaps } from "./taps.js";

/**
 * Stores what has changed. If that fails the game goes on, with a warning.
 * @param {Game} game
 * @param {Partial<import("./games.js").Stored>} changes
 */
export function save(game, changes) {
  const isFirst = !game.stored.revision;
  try {
    const isCopy = game.save(changes);
    if (isFirst) history.pushState(null, "", `#${game.id}`);
    if (!isCopy) return;
    history.replaceState(null, "", `#${game.id}`);
    const hint = "this tab now has a copy. Both are in your list";
    showError(new Refusal({ message: "this game has gone on in another tab", hint }));
  } catch (error) {
    showError(error);
  }
}

/** @typedef {(game: Game) => Promise<void>} Begin Shows a game, which its page saves if it is valid. */

/**
 * @typedef {object} Page
 * @property {string} kind The extension of the page's files.
 * @property {"Games" | "Files"} noun "Games" are listed on the welcome screen, and "Files" in a
 *   dialog.
 * @property {(begin: Begin, list: HTMLElement) => unknown} welcome Fills `main` if the address
 *   names no game.
 * @property {(game: Game, tools: HTMLElement[], begin: Begin) => Promise<HTMLElement>} show
 */

class Shell {
  /** Counts navigations, so that a late answer for an earlier game is not shown. */
  #visits = 0;

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** Shows the game that the address names, or else the welcome screen. */
  route() {
    const game = Game.load(this.page.kind, location.hash.slice(1));
    this.#visits++;
    return game ? this.#enter(game) : this.page.welcome(this.#begin, this.#list());
  }

  /** @type {Begin} */
  #begin = async (game) => {
    document.querySelector("dialog")?.close();
    if (!game.stored.revision && Game.load(game.kind, location.hash.slice(1))) history.pushState(null, "", "#");
    const visit = ++this.#visits;
    const element = await this.page.show(game, this.#tools(game), this.#begin);
    if (visit !== this.#visits) return;
    fill(main, element);
    scrollTo(0, 0);
  };

  /** Shows a game. If its text is rejected, offers an editor to fix it. @param {Game} game @returns {Promise<void>} */
  async #enter(game) {
    const visit = this.#visits + 1;
    await this.#begin(game).catch((error) => {
      if (visit !== this.#visits) return;
      const again = retry(error, () => attempt(() => this.#enter(game)));
      const remedy = again ? row(again) : recordEditor(game, (text) => this.#replace(game, text)).parts;
      const errorPanel = panel("This cannot be shown", explained(error, true), remedy);
      fill(main, h("div", { class: "stack narrow" }, row(this.#tools(game).slice(0, 2)), errorPanel));
    });
  }

  /** @param {Game} game @param {string} text */
  #replace(game, text) {
    save(game, game.stored.revision ? changed(game, text, "the edit of the text") : { text });
    return this.#enter(game);
  }

  /** @param {Game} game */
  #tools(game) {
    const { noun } = this.page;
    // A file that could not be opened has no address of its own to leave.
    const leave = () => (location.hash ? location.assign("#") : attempt(() => this.route()));
    const tools = [
      button(noun, noun === "Games" ? leave : () => popUp(noun, this.#list()), { class: "quiet" }),
      button("Download", () => download(game), { class: "quiet" }),
      button("Text", () => editRecord(game, (text) => this.#replace(game, text)), { class: "quiet" }),
    ];
    return noun === "Games" ? tools : tools.slice(0, 2);
  }

  #list() {
    const { kind, noun } = this.page;
    return savedGames(kind, `Your ${noun.toLowerCase()}`, (file) => attempt(() => this.#open(file)));
  }

  /** @param {File} file */
  async #open(file) {
    const game = new Game(this.page.kind, await textOf(file));
    // Any text can be worked on as a file, but a game is stored only once its page has accepted it.
    if (this.page.noun === "Files") save(game, { title: file.name });
    await this.#enter(game);
  }
}

/** @param {Page} page */
export function start(page) {
  const shell = new Shell(page);
  // Navigation is never ignored, even during a step. Work for the old game finishes unseen.
  const navigate = () => attempt(() => shell.route(), true);
  ignoreDoubleTaps();
  addEventListener("hashchange", navigate);
  navigate();
}
