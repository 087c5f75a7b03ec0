// Writes the lines of a log, and puts them into its text.

/** @import { Answer, Turn } from "../types.js" */

/** Names of several words need commas between them. @param {string[]} names */
export const list = (names) => names.join(", ");

/** A question or an accusation. @param {Pick<Turn, "player" | "cards">} turn @param {string} verb @param {string} ending */
export const turnLine = ({ player, cards }, verb, ending) => `${player} ${verb} ${list(cards)}: ${ending}`;

/** @param {Answer} answer */
export const answered = ({ player, was_skipped, card }) =>
  was_skipped ? `${player} skipped` : `${player} shows${card ? ` ${card}` : ""}`;

/** The players who answer `asker`, in their order. @param {string[]} players @param {string} asker */
export function answering(players, asker) {
  const seat = players.indexOf(asker);
  return [...players.slice(seat + 1), ...players.slice(0, seat)];
}

/** @typedef {Pick<Turn, "player" | "cards" | "answers" | "rest_passed">} Question */

/** The answers that a log can state, in seat order. @param {string[]} players @param {Question} turn */
export function statedAnswers(players, { player, answers, rest_passed }) {
  const inOrder = answering(players, player ?? "").flatMap((other) => answers.filter((it) => it.player === other));
  // Those after the last player who shows are not asked, so they cannot be skipped either.
  return rest_passed ? inOrder : inOrder.slice(0, inOrder.findLastIndex((it) => !it.was_skipped) + 1);
}

/** @param {string[]} players @param {Question} turn */
export function questionLine(players, turn) {
  const ending = [...statedAnswers(players, turn).map(answered), ...(turn.rest_passed ? ["nobody"] : [])];
  return turnLine(turn, "asks", list(ending));
}

/**
 * The hands, as the form for the set-up has them.
 * @typedef {{players: string[], sizes: number[], me: string | null, hand: string[], faceUp: string[]}} Hands
 */

/** @param {Hands} hands */
export const setupLines = ({ players, sizes, me, hand, faceUp }) => [
  `players ${list(players.map((name, seat) => `${name}=${sizes[seat]}`))}`,
  ...(me ? [`me ${me}: ${list(hand)}`] : []),
  ...(faceUp.length > 0 ? [`faceup ${list(faceUp)}`] : []),
];

/**
 * `text` with `lines` before its line number `at`, and without the lines numbered `removed`. If those
 * are replaced, each comment goes to the new line that has the same first word, or else to the first.
 * @param {string} text
 * @param {string[]} lines
 * @param {number | undefined} at By default, the lines go at the end.
 * @param {number[]} removed
 */
export function spliced(text, lines, at, removed = []) {
  const all = text.trimEnd().split("\n");
  const firstWord = (/** @type {string} */ line) => line.trim().split(/\s/)[0].toLowerCase();
  const commented = [...lines];
  for (const old of lines.length > 0 ? removed.map((number) => all[number - 1]) : []) {
    const heir = lines.findIndex((line) => firstWord(line) === firstWord(old));
    commented[Math.max(heir, 0)] += old.match(/\s*#.*/)?.[0] ?? "";
  }
  const kept = all.flatMap((line, index) => [
    ...(index + 1 === at ? commented : []),
    ...(removed.includes(index + 1) ? [] : [line]),
  ]);
  return `${[...kept, ...(at ? [] : commented)].join("\n")}\n`;
}
