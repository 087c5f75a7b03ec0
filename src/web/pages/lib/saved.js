// The list of stored games, with downloading them to files and opening them from files.

import { Refusal } from "./api.js";
import { button, faint, fill, h, row } from "./dom.js";
import { Game } from "./games.js";

/** @param {string} name @param {string} text */
export function downloadText(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Game} game */
export function download(game) {
  const day = new Date(game.stored.saved).toLocaleDateString("sv");
  downloadText(`${day}-${game.id.slice(0, 4)}.${game.kind}`, game.text);
}

/** A file's text, in the encodings that the command line takes. @param {File} file */
export async function textOf(file) {
  if (file.size > 2 ** 20) throw new Refusal({ message: "this file is over 1 MiB", hint: "is it the right one?" });
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  // A byte that is not UTF-8 becomes U+FFFD, which the server refuses outside comments.
  const text = new TextDecoder(marked ?? "utf-8").decode(bytes).replace(/\r\n?/g, "\n");
  if (!text.trim()) throw new Refusal({ message: "this file is empty", hint: "is it the right one?" });
  return text;
}

/**
 * @param {string} kind
 * @param {string} title
 * @param {(file: File) => unknown} open
 */
export function savedGames(kind, title, open) {
  const element = h("section", { class: "panel" });
  const picker = h("input", { type: "file", hidden: true });
  picker.addEventListener("change", () => {
    for (const file of picker.files ?? []) open(file);
    picker.value = "";
  });
  /** @param {Game} game */
  const entry = (game) => {
    const name = game.stored.title || "Untitled";
    const when = new Date(game.stored.saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const remove = () => {
      if (confirm(`Delete “${name}” from this browser?`)) game.remove();
      draw();
    };
    return h(
      "li",
      {},
      h("div", { class: "grow" }, h("a", { href: `#${game.id}` }, name), faint(when)),
      button("Download", () => download(game), { class: "quiet" }),
      button("Delete", remove, { class: "quiet" }),
    );
  };
  const draw = () =>
    fill(
      element,
      row(
        h("h2", { class: "grow" }, title),
        button(`Open a .${kind} file`, () => picker.click()),
        picker,
      ),
      h("ul", { class: "entries" }, Game.all(kind).map(entry)),
      faint(
        `This browser stores them at every step, for the address ${location.host}. Download one to take it elsewhere.`,
      ),
    );
  return draw();
}
