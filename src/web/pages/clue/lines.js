// Writes the lines of a log, and puts them into its text.

/** @import { Answer, Turn } from "../types.js" */

/** Names of several words need commas between them. @param {string[]} names */
export const list = (names) => names.join(", ");

/** @param {Answer} answer */
export const answered = ({ player, was_skipped, card }) =>
  was_skipped ? `${player} skipped` : `${player} shows${card ? ` ${card}` : ""}`;

/** The players who answer `asker`, in their order. @param {string[]} players @param {string} asker */
export function answering(players, asker) {
  const seat = players.indexOf(asker);
  return [...players.slice(seat + 1), ...players.slice(0, seat)];
}

/** A question with its answers in seat order. @param {string[]} players @param {Pick<Turn, "player" | "cards" | "answers" | "rest_passed">} turn */
export function questionLine(players, { player, cards, answers, rest_passed }) {
  const inOrder = answering(players, player ?? "").flatMap((other) => answers.filter((it) => it.player === other));
  return `${player} asks ${list(cards)}: ${list([...inOrder.map(answered), ...(rest_passed ? ["nobody"] : [])])}`;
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
 * are replaced, their comments stay.
 * @param {string} text
 * @param {string[]} lines
 * @param {number | undefined} at By default, the lines go at the end.
 * @param {number[]} removed
 */
export function spliced(text, lines, at, removed = []) {
  const all = text.trimEnd().split("\n");
  const kept = all.flatMap((line, index) => [
    ...(index + 1 === at ? lines : []),
    ...(!removed.includes(index + 1) ? [line] : (lines.length > 0 && line.match(/#.*/)) || []),
  ]);
  return `${[...kept, ...(at ? [] : lines)].join("\n")}\n`;
}
