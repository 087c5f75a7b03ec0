// Undo and Redo. Each change of a game's text is stored with the text before it, and with what it did.

/** @import { Change, Game } from "./games.js" */
import { button, set } from "./dom.js";
import { attempt, remark } from "./notice.js";

/** How many changes are kept. */
const KEPT = 50;

/**
 * What to store so that `text` becomes the game's text by a change that can be undone.
 * @param {Game} game
 * @param {string} text
 * @param {string} what
 */
export function changed(game, text, what) {
  if (text.trimEnd() === game.text.trimEnd()) return { text };
  const earlier = [...(game.extras.earlier ?? []), { text: game.text, what }].slice(-KEPT);
  return { text, extras: { ...game.extras, earlier, later: [] } };
}

/**
 * @typedef {object} Actions
 * @property {(text: string, extras: Game["extras"]) => Promise<unknown>} restore Checks, saves and
 *   shows a text.
 * @property {() => Promise<Change>} [before] For a game with no stored change: the text without its
 *   last entry.
 */

export class History {
  #undo = button("Undo", () => attempt(() => this.#step("earlier", "later", "Undone")), { class: "quiet" });
  #redo = button("Redo", () => attempt(() => this.#step("later", "earlier", "Redone")), { class: "quiet" });
  buttons = [this.#undo, this.#redo];

  /** @param {Game} game @param {Actions} actions */
  constructor(game, actions) {
    this.game = game;
    this.actions = actions;
  }

  /** Call this after each change. @param {boolean} hasEntry Whether `before` has something to take back. */
  refresh(hasEntry = false) {
    set(this.#undo, { disabled: !this.game.extras.earlier?.length && !hasEntry });
    set(this.#redo, { disabled: !this.game.extras.later?.length });
  }

  /** @param {"earlier" | "later"} from @param {"earlier" | "later"} to @param {string} verb */
  async #step(from, to, verb) {
    const { text, extras } = this.game;
    const change = extras[from]?.at(-1) ?? (await this.actions.before?.());
    if (!change) return;
    const moved = { [from]: extras[from]?.slice(0, -1), [to]: [...(extras[to] ?? []), { text, what: change.what }] };
    await this.actions.restore(change.text, { ...extras, ...moved });
    remark(`${verb}: ${change.what}.`);
  }
}
