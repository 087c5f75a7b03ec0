// The editor for the text of a game, which saves only what the server can read.

/** @import { Game } from "./games.js" */
import { ask } from "./api.js";
import { button, faint, fill, h, popUp } from "./dom.js";
import { attempt, explained } from "./notice.js";

/** @param {Game} game @param {(text: string) => Promise<unknown>} keep */
export function recordEditor(game, keep) {
  const area = h("textarea", { rows: 12, "aria-label": "The record", spellcheck: "false" }, game.text);
  const errorPanel = h("div", { role: "alert" });
  const save = async () => {
    try {
      await ask(game.kind === "clue" ? "page/clue" : "page/yokai", { text: area.value });
    } catch (error) {
      return fill(errorPanel, h("div", { class: "panel bad" }, explained(error, true), faint("Nothing was changed.")));
    }
    return keep(area.value);
  };
  const isChanged = () => area.value !== area.defaultValue;
  return { parts: [area, errorPanel, button("Save", () => attempt(save), { class: "primary" })], isChanged };
}

/** @param {Game} game @param {(text: string) => Promise<unknown>} keep */
export function editRecord(game, keep) {
  if (game.showsSecrets && !confirm("This record shows the colours of all cards. Open it?")) return;
  const { parts, isChanged } = recordEditor(game, keep);
  popUp("The record", [faint("This is the file that Download gives you."), ...parts], isChanged);
}
