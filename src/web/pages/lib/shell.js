// What all pages share: loading the game that the URL's fragment names, saving it, and showing
// errors.

import { ask, Refusal } from "./api.js";
import { button, capital, faint, fill, h, panel, popUp, row, set } from "./dom.js";
import { Game } from "./games.js";
import { download, savedGames, textOf } from "./saved.js";

export const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));

/** Renders a `Refusal`, with its line number if the text is in view. @param {unknown} error */
export function explained(error, showsText = false) {
  if (!(error instanceof Refusal)) throw error;
  const { message, hint, file, line } = error.diagnostic;
  const prefix = showsText && line && file === "<stdin>" ? `Line ${line}: ` : "";
  return [h("strong", {}, capital(`${prefix}${message}`)), hint ? h("p", {}, capital(hint)) : null];
}

/** @param {unknown} error */
function showError(error) {
  const dismiss = button("Dismiss", () => fill(notice), { class: "quiet" });
  fill(notice, h("div", { class: "panel bad" }, row(h("div", { class: "grow" }, explained(error)), dismiss)));
}

let isBusy = false;

/**
 * Runs `work`, and shows its error if it fails. Ignores calls while busy, so a double tap is one
 * step.
 * @param {() => unknown} work
 */
export async function attempt(work) {
  if (isBusy) return;
  isBusy = true;
  set(main, { "aria-busy": true });
  fill(notice);
  try {
    await work();
  } catch (error) {
    showError(error);
  } finally {
    isBusy = false;
    set(main, { "aria-busy": false });
  }
}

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
    showError(
      new Refusal({
        message: "this game has gone on in another tab",
        hint: "this tab now has a copy. Both are in your list",
      }),
    );
  } catch (error) {
    showError(error);
  }
}

/** @typedef {(game: Game) => Promise<void>} Begin Shows a game that is not stored yet. */

/**
 * @typedef {object} Page
 * @property {string} kind The extension of the page's files.
 * @property {"Games" | "Files"} noun "Games" are listed on the welcome screen, and "Files" in a
 *   dialog.
 * @property {(begin: Begin, list: HTMLElement) => unknown} welcome Fills `main` if the address
 *   names no game.
 * @property {(game: Game, tools: HTMLElement[], begin: Begin) => Promise<HTMLElement>} show
 * @property {(game: Game) => Game["extras"]} [beforeEdit] The extras to store when the text is
 *   edited.
 */

/** @param {Page} page */
export function start({ kind, noun, welcome, show, beforeEdit = (game) => game.extras }) {
  /** Counts navigations, so that a late answer for an earlier game is not shown. */
  let visits = 0;
  /** @param {Game} game */
  const editor = (game) => {
    const area = h("textarea", { rows: 12, "aria-label": "The record", spellcheck: "false" }, game.text);
    const errorPanel = h("div", { role: "alert" });
    const keep = async () => {
      try {
        await ask(`page/${kind}`, { text: area.value });
      } catch (error) {
        return fill(
          errorPanel,
          h("div", { class: "panel bad" }, explained(error, true), faint("Nothing was changed.")),
        );
      }
      save(game, { text: area.value, extras: beforeEdit(game) });
      return enter(game);
    };
    return [area, errorPanel, button("Save", () => attempt(keep), { class: "primary" })];
  };
  /** @param {Game} game */
  const tools = (game) => {
    const edit = () =>
      (!/^\s*deal\b/im.test(game.text) || confirm("This record shows the colours of all cards. Open it?")) &&
      popUp("The record", faint("The command line reads this text."), editor(game));
    const browse = () => (noun === "Games" ? location.assign("#") : popUp(noun, list()));
    return [
      button(noun, browse, { class: "quiet" }),
      button("Download", () => download(game), { class: "quiet" }),
      ...(noun === "Games" ? [button("Text", edit, { class: "quiet" })] : []),
    ];
  };
  /** @type {Begin} */
  const begin = async (game) => {
    document.querySelector("dialog")?.close();
    if (!game.stored.revision && Game.load(kind, location.hash.slice(1))) history.pushState(null, "", "#");
    const visit = ++visits;
    const element = await show(game, tools(game), begin);
    if (visit !== visits) return;
    fill(main, element);
    scrollTo(0, 0);
  };
  /** Shows a game. If its text is rejected, offers an editor to fix it. @param {Game} game */
  const enter = (game) =>
    begin(game).catch((error) => {
      if (location.hash !== `#${game.id}`) return;
      const again = button("Try again", () => attempt(() => enter(game)));
      const errorPanel = panel(
        "This cannot be shown",
        explained(error, true),
        error.isUnreachable ? row(again) : editor(game),
      );
      fill(main, h("div", { class: "stack narrow" }, row(tools(game).slice(0, 2)), errorPanel));
    });
  /** @param {File} file */
  const open = async (file) => {
    const game = new Game(kind, await textOf(file));
    save(game, { title: file.name });
    await enter(game);
  };
  const list = () => savedGames(kind, `Your ${noun.toLowerCase()}`, (file) => attempt(() => open(file)));
  const route = () => {
    const game = Game.load(kind, location.hash.slice(1));
    visits++;
    return game ? enter(game) : welcome(begin, list());
  };
  addEventListener("hashchange", () => {
    // Navigation is never ignored, even while busy. Work for the old game finishes unseen.
    isBusy = false;
    attempt(route);
  });
  attempt(route);
}
