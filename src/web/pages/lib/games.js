// Stores games in the browser's `localStorage`. A game is stored as the same text that the command
// line reads.

import { Refusal } from "./api.js";

/**
 * What is stored under `kenning/KIND/ID`. Later releases must go on reading it.
 * @typedef {object} Stored
 * @property {string} text
 * @property {string} title The game's name in the list of games.
 * @property {string} revision New at each save, so that a tab can tell whether another has saved
 *   since.
 * @property {number} saved The time of the last save, in milliseconds.
 * @property {Extras} extras What a page keeps beside the text.
 */

/** @typedef {{text: string, what: string}} Change The text on the other side of a change, and what it did. */

/**
 * @typedef {object} Extras
 * @property {Change[]} [earlier] The changes that can be undone, the newest last.
 * @property {Change[]} [later] Those that can be redone, likewise.
 * @property {(string | null)[]} [turned] Yōkai: the colours entered so far when the cards are turned up.
 * @property {(string | null)[]} [seen] Yōkai: the colours that the record last gave, before any score.
 * @property {{name: string, text: string}} [goals] Yōkai: the file of goals for the advice.
 */

/**
 * A game as release 0.1 stored it, in today's form. That kept the machines' style beside the record,
 * and bare texts to undo.
 * @param {Stored & {extras?: {style?: string, earlier?: (Change | string)[]}}} stored
 * @returns {Stored}
 */
function migrated({ text, extras: { style = "strong", earlier, ...extras } = {}, ...stored }) {
  const change = (/** @type {Change | string} */ it) => (typeof it === "string" ? { text: it, what: "a change" } : it);
  const header = style === "strong" ? "" : `style ${style}\n`;
  return { ...stored, text: header + text, extras: { ...extras, earlier: earlier?.map(change) } };
}

const unique = () => [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");

/** @param {string} kind @param {string} id @returns {Stored | null} */
function read(kind, id) {
  try {
    const stored = JSON.parse(localStorage.getItem(`kenning/${kind}/${id}`) ?? "null");
    return typeof stored?.text === "string" ? migrated(stored) : null;
  } catch {
    return null;
  }
}

export class Game {
  /** Whether the text gives away what the user should not see yet. */
  showsSecrets = false;

  /**
   * A game that is not stored yet.
   * @param {string} kind The file extension: `yokai`, `clue` or `ken`.
   * @param {string} text
   */
  constructor(kind, text) {
    this.kind = kind;
    this.id = unique();
    /** @type {Stored} */
    this.stored = { text, title: "", revision: "", saved: Date.now(), extras: {} };
  }

  /** @param {string} kind @param {string} id */
  static load(kind, id) {
    const stored = read(kind, id);
    return stored && Object.assign(new Game(kind, ""), { id, stored });
  }

  /** All stored games of a kind, the newest first. @param {string} kind */
  static all(kind) {
    let keys;
    try {
      keys = Object.keys(localStorage).filter((key) => key.startsWith(`kenning/${kind}/`));
    } catch {
      return [];
    }
    const games = keys.flatMap((key) => Game.load(kind, key.split("/")[2]) ?? []);
    return games.sort((one, other) => other.stored.saved - one.stored.saved);
  }

  get text() {
    return this.stored.text;
  }

  get extras() {
    return this.stored.extras;
  }

  /**
   * Saves the changes. If another tab has saved the game meanwhile, saves a copy and returns true.
   * @param {Partial<Stored>} changes
   */
  save(changes) {
    const theirs = read(this.kind, this.id);
    const isStale = theirs !== null && theirs.revision !== this.stored.revision;
    if (isStale) this.id = unique();
    this.stored = { ...this.stored, ...changes };
    const next = { ...this.stored, revision: unique(), saved: Date.now() };
    try {
      localStorage.setItem(`kenning/${this.kind}/${this.id}`, JSON.stringify(next));
    } catch {
      throw new Refusal({ message: "this browser could not store the game", hint: "download it before you leave" });
    }
    this.stored = next;
    return isStale;
  }

  remove() {
    localStorage.removeItem(`kenning/${this.kind}/${this.id}`);
  }
}
