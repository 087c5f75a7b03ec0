// The types of the server's responses. Only the type checker reads this file.

/** @typedef {{name: string, hidden: number, cards: string[]}} Sort */
/** @typedef {{sorts: Sort[], players: string[], hands: number[]}} Dealing */
/** @typedef {{line: number, text: string, words: string, is_setup: boolean, player: string | null, cards: string[]}} Turn */
/** @typedef {{me: string | null, hand: string[], asks_by_sort: boolean, turns: Turn[], due: string, pending: number | null}} Play */
/** @typedef {Dealing & Play} Log */
/** @typedef {{holder: string, probability: number | null, probability_exact: string | null}} Place */
/** @typedef {{name: string, sort: string, places: Place[]}} Card */
/** @typedef {{card: string, holder: string, has: boolean, lines: number[]}} Reason */
/** @typedef {{action: string, cards: string[], reasons: string[]}} Advice */
/** @typedef {{name: string, solution: "must" | "may" | "cannot", out: boolean}} Rival */
/** @typedef {{consistent: false, clash: number[], mend_lines: number[]}} Clash */

/**
 * @typedef {object} Notes
 * @property {true} consistent
 * @property {string[]} holders
 * @property {string | null} deals
 * @property {string[]} envelope
 * @property {boolean} solved
 * @property {number | null} solutions
 * @property {{cards: string[], probability: number} | null} best
 * @property {Card[]} cards
 */

export {};
