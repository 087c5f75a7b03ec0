// The screen that starts a game, either with machines or to follow a game with physical cards.

import { button, choices, faint, fill, group, h, panel, stack } from "../lib/dom.js";
import { draft } from "../lib/drafts.js";
import { Game } from "../lib/games.js";
import { attempt, main } from "../lib/notice.js";
import { Seats } from "../lib/seats.js";
import { rules } from "./rules.js";

const MACHINES = ["Kappa", "Oni", "Tengu"];

/** @type {Record<string, string>} */
const STYLES = {
  strong: "They remember everything, and read your moves.",
  casual: "They remember only their last six looks, as a person might.",
  paper: "They follow the simple rule of the paper, and often need your help.",
};

/** @param {(game: Game) => Promise<void>} begin */
function againstMachines(begin) {
  const element = h("div");
  const settings = draft("yokai/machines", { machines: 1, style: "strong" });
  /** @param {Partial<typeof settings>} changes */
  const draw = (changes) => {
    Object.assign(settings, changes);
    const content = panel(
      "Play with machines",
      group(
        "Partners",
        choices([1, 2, 3], [settings.machines], (machines) => draw({ machines })),
      ),
      group(
        "Their style",
        choices(Object.keys(STYLES), [settings.style], (style) => draw({ style })),
      ),
      faint(STYLES[settings.style]),
      button("Deal", () => attempt(deal), { class: "primary" }),
    );
    return fill(element, content);
  };
  const deal = () => {
    const [seed] = crypto.getRandomValues(new Uint32Array(1));
    const style = settings.style === "strong" ? "" : `style ${settings.style}\n`;
    const text = `players You ${MACHINES.slice(0, settings.machines).join(" ")}\nme You\n${style}seed ${seed}\n`;
    return begin(new Game("yokai", text));
  };
  return draw({});
}

/** @param {(game: Game) => Promise<void>} begin */
function atARealTable(begin) {
  const seats = new Seats("yokai", { least: 2, most: 4, usual: 2 });
  const follow = () => begin(new Game("yokai", `players ${seats.names().join(" ")}\nme ${seats.me()}\n`));
  return panel(
    "Follow a real table",
    faint(
      "Enter what happens, and get advice on your turns. Cards are numbered row by row, as you see them at the start.",
    ),
    seats.element,
    button("Start", () => attempt(follow), { class: "primary" }),
  );
}

/** @param {(game: Game) => Promise<void>} begin @param {HTMLElement} list */
export function welcome(begin, list) {
  const lead = h("p", { class: "lead" }, "Group the face-down cards by colour, together and without a word.");
  const parts = stack(againstMachines(begin), atARealTable(begin), rules(false));
  parts[list.querySelector("li") ? "prepend" : "append"](list);
  fill(main, h("div", { class: "narrow" }, h("h1", {}, "Yōkai"), lead, parts));
}
