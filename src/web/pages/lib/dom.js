// Functions that build DOM elements. A string always becomes a text node, so users' text is never
// parsed as markup.

/** @typedef {Node | string | null | undefined | false} Leaf */
/** @typedef {Leaf | Leaf[]} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/** @param {Child[]} children */
const nodes = (children) => children.flat().flatMap((child) => (child ? [child] : []));

/**
 * Creates an element. An attribute `onEVENT` adds a listener, and `--NAME` sets a CSS variable.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...nodes(children));
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {Kind} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else if (value === undefined || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  return element;
}

const CONTROLS = "button:enabled, input, select, textarea, summary";

/** A key that identifies a control after it has been rebuilt. @param {Element} control */
const identity = (control) =>
  `${control.closest("fieldset")?.firstChild?.textContent}/${control.ariaLabel ?? control.textContent}`;

/**
 * Replaces an element's children, and leaves the keyboard's focus where it was.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  const wanted = focused && identity(focused);
  element.replaceChildren(...nodes(children));
  if (!focused || focused === element) return element;
  const controls = /** @type {HTMLElement[]} */ ([...element.querySelectorAll(CONTROLS)]);
  const same = controls.find((control) => control === focused) ?? controls.find((one) => identity(one) === wanted);
  (same ?? set(element, { tabindex: -1 })).focus({ preventScroll: true });
  return element;
}

/**
 * @param {Child} label
 * @param {() => unknown} onclick
 * @param {Attributes} attributes
 */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick: () => onclick(), ...attributes }, label);

/** @param {Child[]} children */
export const row = (...children) => h("div", { class: "row" }, ...children);

/** @param {Child[]} children */
export const stack = (...children) => h("div", { class: "stack" }, ...children);

/** @param {Child[]} children */
export const faint = (...children) => h("p", { class: "faint" }, ...children);

/** @param {string} title @param {Child[]} children */
export const panel = (title, ...children) => h("section", { class: "panel" }, h("h2", {}, title), ...children);

/** @param {string} title @param {Child[]} controls */
export const group = (title, ...controls) => h("fieldset", {}, h("legend", {}, title), row(...controls));

/** @param {Child[]} items */
export const bullets = (items) =>
  h(
    "ul",
    {},
    items.map((item) => h("li", {}, item)),
  );

/**
 * A button for each option, pressed if it is among the `chosen`.
 * @template Option
 * @param {Option[]} options
 * @param {unknown[]} chosen
 * @param {(option: Option) => unknown} choose
 * @param {(option: Option) => Child} label
 */
export const choices = (options, chosen, choose, label = String) =>
  options.map((option) => button(label(option), () => choose(option), { "aria-pressed": chosen.includes(option) }));

/**
 * Shows a modal dialog.
 * @param {string} title
 * @param {Child} content
 * @param {() => boolean} hasChanges While it has, a tap outside does nothing, and closing it asks first.
 */
export function popUp(title, content, hasChanges = () => false) {
  const dialog = h("dialog", { "aria-label": title });
  const close = () => (!hasChanges() || confirm("Discard what you typed?")) && dialog.close();
  /** @param {Event} event */
  const oncancel = (event) => {
    event.preventDefault();
    close();
  };
  const onclick = (/** @type {Event} */ event) => event.target === dialog && !hasChanges() && dialog.close();
  set(dialog, { oncancel, onclick, onclose: () => dialog.remove() });
  dialog.append(panel(title, content, button("Close", close)));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * A part that can be folded away.
 * @param {string} title
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const details = (title, attributes, ...children) =>
  h("details", attributes, h("summary", {}, title), ...children);

/** Such as "2 moves". @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Formats a probability. Only exactly 0 or 1 is shown as 0% or 100%. @param {number} share */
export function percent(share) {
  const rounded = Math.round(100 * share);
  if (rounded === 0 && share > 0) return "<1%";
  return rounded === 100 && share < 1 ? ">99%" : `${rounded}%`;
}

/** @param {string[]} words */
export const listed = (words, last = "and") =>
  words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} ${last} ${words.at(-1)}`;

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
