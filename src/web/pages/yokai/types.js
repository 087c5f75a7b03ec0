// The types of the server's answers. Only the type checker reads this file.

/** @typedef {[number, number]} Cell Its row and column. */
/** @typedef {{card: number, at: Cell, mark: string | null, seen_by: string[]}} Card */
/** @typedef {"end" | "look" | "move" | "stay" | "reveal" | "mark" | "skip" | "fix"} Kind */
/** @typedef {{action: string, kind: Kind, card: number | null, to: Cell | null, hint: string | null}} Act */
/** @typedef {{act?: string, undo?: boolean, shown?: string, recolour?: number, colour?: string}} Request */
/** @typedef {Act & {player: string, round: number}} TakenAction */
/** @typedef {{possible: string, believed: string, likely: Record<string, number>, why?: string[]}} Opinion */
/** @typedef {{cards: Opinion[], dropped: string[]}} Beliefs */
/** @typedef {{actions: string[], reasons: string[], firm: number, chance_grouped: number}} Plan */
/** @typedef {{scenes: Scene[], explanations: ({reason: string | null, cards: Opinion[]} | null)[]}} Replay */

/**
 * @typedef {object} Scene
 * @property {number} steps How many actions of the history led to this scene.
 * @property {string | null} to_act
 * @property {Kind | "hint" | null} next
 * @property {number} looks How many looks the round still needs.
 * @property {Card[]} cards
 * @property {string[]} face_up
 * @property {number} in_pile
 */

/**
 * @typedef {object} Score
 * @property {boolean} won
 * @property {number} score
 * @property {number} true_marks
 * @property {number} false_marks
 * @property {number} face_up
 * @property {number} in_pile
 */

/**
 * @typedef {object} Table
 * @property {string} text
 * @property {string[]} players
 * @property {string | null} me
 * @property {boolean} has_machines
 * @property {Record<string, string>} colours The name of each colour, by its letter.
 * @property {(string | null)[]} faces
 * @property {TakenAction[]} history
 * @property {Scene[]} scenes The last one is the current state.
 * @property {Act[]} choices
 * @property {boolean} can_undo
 * @property {Score | null} score
 */

export {};
