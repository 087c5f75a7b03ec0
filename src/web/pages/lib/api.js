// The client for the server's API. Paths are relative, since the address may start with an access
// token.

/** @import { Diagnostic, Routes } from "../types.js" */
import { watched } from "./activity.js";

/** An error to show to the user. Its `diagnostic` has the form of the server's `error` object. */
export class Refusal extends Error {
  /** Whether the same request may well succeed later. */
  isPassing = false;

  /** @param {Partial<Diagnostic> & {message: string}} diagnostic */
  constructor(diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

/** @param {string} message @param {string} hint */
const passing = (message, hint) => Object.assign(new Refusal({ message, hint }), { isPassing: true });

/**
 * Runs a command, and returns its answer. Throws a `Refusal` on an error or a limit.
 * @template {keyof Routes} Route
 * @param {Route} route
 * @param {object} request
 * @param {AbortSignal} [signal] Aborting also stops the work on the server.
 * @returns {Promise<Routes[Route]>}
 */
export async function ask(route, request, signal) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  /** @param {AbortSignal} again */
  const send = async (again) => {
    const response = await fetch(`api/${route}`, { ...options, signal: AbortSignal.any([again, signal ?? again]) });
    return { status: response.status, answer: await response.json() };
  };
  const { status, answer } = await watched(send).catch(() => {
    throw passing("the server does not answer", "check that it still runs. What this page shows is safe");
  });
  if (status === 200) return answer;
  if (status === 503) throw passing("the server is busy", "give it a moment");
  const limit = { message: `there is no answer, since ${answer.limit}`, hint: "try a smaller problem" };
  throw new Refusal(answer.error ?? limit);
}
