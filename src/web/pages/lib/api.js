// The client for the server's API. Paths are relative, since the address may start with an access
// token.

/**
 * An error to show to the user. Its `diagnostic` has the form of the command line's `error` object.
 */
export class Refusal extends Error {
  /** Whether the server did not answer at all. */
  isUnreachable = false;

  /** @param {{message: string, hint?: string | null, file?: string | null, line?: number | null, column?: number | null}} diagnostic */
  constructor(diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

/**
 * Runs a command, such as `yokai/plan`, and returns its JSON. Throws a `Refusal` on an error or a
 * limit.
 * @param {string} command
 * @param {object} request
 * @param {AbortSignal} [signal] Aborting also stops the work on the server.
 * @returns {Promise<any>}
 */
export async function ask(command, request, signal) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  let response;
  let answer;
  try {
    response = await fetch(`api/${command}`, { ...options, signal });
    answer = await response.json();
  } catch {
    const unreachable = new Refusal({
      message: "the server does not answer",
      hint: "start `kenning serve` again, and repeat your last step. All before it is safe in this browser",
    });
    throw Object.assign(unreachable, { isUnreachable: true });
  }
  if (response.ok) return answer;
  const limit = { message: `there is no answer: ${answer.limit}`, hint: "the command line can work for longer" };
  throw new Refusal(answer.error ?? limit);
}
