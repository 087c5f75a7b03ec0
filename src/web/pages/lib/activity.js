// Shows that the page is waiting for the server, and lets the user send a request that hangs again.
// That is always safe, since the server stores nothing.

import { button, fill, h } from "./dom.js";

/** After how many milliseconds a request is shown, and after how many it can be sent again. */
const [NOTICEABLE, LONG] = [500, 3000];

const element = h("div", { id: "activity", "aria-live": "polite" });

/** The requests that wait, each with the longest of those two times that it has reached. @type {Map<AbortController, number>} */
const waiting = new Map();

function draw() {
  const longest = Math.max(0, ...waiting.values());
  const again = () => {
    for (const request of waiting.keys()) request.abort();
  };
  // A modal dialog makes all outside it inert.
  const parent = document.querySelector("dialog[open]") ?? document.body;
  if (element.parentElement !== parent) parent.append(element);
  fill(element, longest > 0 && h("span", {}, "Working…"), longest === LONG && button("Try again", again));
}

draw();
addEventListener("close", draw, { capture: true });

/**
 * Calls `send`, and again whenever the user asks for that.
 * @template Answer
 * @param {(signal: AbortSignal) => Promise<Answer>} send
 * @returns {Promise<Answer>}
 */
export async function watched(send) {
  const request = new AbortController();
  const timers = [NOTICEABLE, LONG].map((time) => setTimeout(() => waiting.set(request, time) && draw(), time));
  try {
    return await send(request.signal);
  } catch (error) {
    if (!request.signal.aborted) throw error;
  } finally {
    timers.forEach(clearTimeout);
    if (waiting.delete(request)) draw();
  }
  return watched(send);
}
