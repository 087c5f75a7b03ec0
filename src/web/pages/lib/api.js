// Asking the server. Paths are relative, since a token may come before them.

/** Why there is no answer: the `error` object of the command line, or a limit. */
export class Refusal extends Error {
  /** Whether the server did not answer at all. */
  isSilence = false;

  /** @param {{message: string, hint?: string | null, file?: string | null, line?: number | null, column?: number | null}} fault */
  constructor(fault) {
    super(fault.message);
    this.fault = fault;
  }
}

/**
 * The answer of a command, such as `yokai/plan`.
 * @param {string} command
 * @param {object} request
 * @param {AbortSignal} [signal] Ends the server's work too.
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
    const silence = new Refusal({
      message: "the server does not answer",
      hint: "start `kenning serve` again, and repeat your last step. All before it is safe in this browser",
    });
    throw Object.assign(silence, { isSilence: true });
  }
  if (response.ok) return answer;
  const hard = { message: `there is no answer: ${answer.limit}`, hint: "the command line can work for longer" };
  throw new Refusal(answer.error ?? hard);
}
