// How the pages run a step that may fail, and how they say what went wrong.

/** @import { Diagnostic } from "../types.js" */
/** @import { Child } from "./dom.js" */
import { Refusal } from "./api.js";
import { button, capital, faint, fill, h, row, set } from "./dom.js";

export const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));

/** What the server calls the texts that came with a request. */
const SENT = ["<stdin>", "<goals>"];

/** How long a remark stays, in milliseconds. */
const REMARK = 6000;

/**
 * A message of the server, which also serves the command line, as a page puts it: without flags and
 * file names, and with what it quotes in quotation marks.
 * @param {string} text
 */
export const reworded = (text) =>
  SENT.reduce((text, name) => text.replaceAll(`${name}:`, "line "), text)
    .replace(/ \(--[\w-]+\)/g, "")
    .replace(/`([^`]*)`/g, "“$1”");

/** The parts of a hint that can be followed on a page. @param {string} hint */
const withoutCommands = (hint) =>
  hint
    .split(/;\s|, or (?=(?:give |use |add |with )?`)/)
    .filter((part) => !/`(-|kenning |belief )|command line|at the prompt/.test(part))
    .join("; ");

/** The line of a diagnostic, if it is in the text that was sent. @param {Partial<Diagnostic>} diagnostic */
export const lineOf = ({ file, line }) => (SENT.includes(file ?? "") ? line : null) ?? null;

/**
 * Renders a `Refusal`. A hint about a text, and its line number, appear only if that text is in view.
 * @param {unknown} error
 */
export function explained(error, showsText = false) {
  if (!(error instanceof Refusal)) throw error;
  const { message, hint, file } = error.diagnostic;
  const line = showsText && lineOf(error.diagnostic);
  const advice = hint && (showsText || !file) && withoutCommands(hint);
  return [
    h("strong", {}, capital(reworded(line ? `line ${line}: ${message}` : message))),
    advice ? h("p", {}, capital(reworded(advice))) : null,
  ];
}

/** A button that repeats what failed, if that may help. @param {unknown} error @param {() => unknown} again */
export const retry = (error, again) => error instanceof Refusal && error.isPassing && button("Try again", again);

/** @param {unknown} error @param {Child} [offer] */
export function showError(error, offer) {
  const dismiss = button("Dismiss", () => fill(notice), { class: "quiet" });
  fill(notice, h("div", { class: "panel bad" }, h("div", {}, explained(error)), row(offer, dismiss)));
}

/** Says what has just happened. @param {string} text */
export function remark(text) {
  const element = h("p", { class: "panel remark" }, text);
  fill(notice, element);
  setTimeout(() => element.remove(), REMARK);
}

/** The step that is running, if any. @type {object | undefined} */
let running;

/**
 * Runs one step at a time, and shows its error if it fails. `work` must save nothing before its last
 * request, so that it can be tried again without being entered twice.
 * @param {() => unknown} work
 */
export async function attempt(work, interrupts = false) {
  if (running && !interrupts) return;
  running = work;
  set(main, { "aria-busy": true });
  fill(notice);
  try {
    await work();
  } catch (error) {
    if (running === work)
      showError(
        error,
        retry(error, () => attempt(work)),
      );
  } finally {
    if (running === work) {
      running = undefined;
      set(main, { "aria-busy": false });
    }
  }
}

/** The latest request for each element that `later` fills. @type {WeakMap<HTMLElement, object>} */
const latest = new WeakMap();

/**
 * Fills `element` with an answer that only shows what is saved already. If it fails, the element says
 * so and offers a retry, so nothing has to be entered again.
 * @template Answer
 * @param {HTMLElement} element
 * @param {() => Promise<Answer>} request
 * @param {(answer: Answer) => Child} draw
 * @param {(error: unknown) => Child} explain
 */
export function later(element, request, draw, explain = explained) {
  const answer = request();
  /** @param {unknown} error */
  const failure = (error) =>
    h("div", { class: "panel bad" }, explain(error), row(retry(error, () => later(element, request, draw, explain))));
  /** @param {() => Child} content */
  const show = (content) => latest.get(element) === answer && fill(set(element, { "aria-busy": false }), content());
  latest.set(element, answer);
  answer.then(
    (answer) => show(() => draw(answer)),
    (error) => show(() => failure(error)),
  );
  return fill(
    set(element, { "aria-busy": true }),
    element.childElementCount > 0 ? [...element.children] : faint("Thinking…"),
  );
}

/** Empties an element, and drops the answer for which it waits. @param {HTMLElement} element */
export function cancel(element) {
  latest.delete(element);
  return fill(set(element, { "aria-busy": false }));
}
