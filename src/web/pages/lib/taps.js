// Makes a double tap count as one, on every page.
//
// The first tap often changes the page, so the second would land on whatever has moved under the
// finger. A tap is therefore ignored if it follows another one closely, in time and in place. A control
// that is meant to be tapped quickly, such as a stepper, says so with `data-repeats`.

/** In milliseconds, and in pixels. */
const [SOON, NEAR] = [400, 30];

/** @type {{time: number, x: number, y: number, repeats: string | undefined} | undefined} */
let last;

/** @param {MouseEvent} event */
function onClick(event) {
  // A click that comes from the keyboard or from a script has no count.
  if (event.detail === 0) return;
  const control = event.target instanceof Element ? event.target.closest("button") : null;
  const tap = { time: event.timeStamp, x: event.clientX, y: event.clientY, repeats: control?.dataset.repeats };
  const isSecond = last && tap.time - last.time < SOON && Math.hypot(tap.x - last.x, tap.y - last.y) < NEAR;
  if (isSecond && !(tap.repeats && tap.repeats === last?.repeats)) {
    event.preventDefault();
    event.stopPropagation();
  } else last = tap;
}

/** A key that is held down must not press button after button either. @param {KeyboardEvent} event */
function onKey(event) {
  if (event.repeat && event.key === "Enter" && event.target instanceof HTMLButtonElement) event.preventDefault();
}

export function ignoreDoubleTaps() {
  addEventListener("click", onClick, { capture: true });
  addEventListener("keydown", onKey, { capture: true });
}
