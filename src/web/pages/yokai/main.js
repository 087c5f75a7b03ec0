// The page `/yokai`. Each action goes to the server with the record, and the answer is the new table.

/** @import { Beliefs, Plan, Request, Table } from "./types.js" */
/** @import { Game } from "../lib/games.js" */
import { ask } from "../lib/api.js";
import { button, fill, listed, row, set } from "../lib/dom.js";
import { attempt, save, start } from "../lib/shell.js";
import { advice, firstStep, inferences } from "./advice.js";
import { review, turnUp } from "./ending.js";
import { Round } from "./round.js";
import { welcome } from "./setup.js";
import { View } from "./view.js";
import { called, done } from "./words.js";

/** How long each step of a machine is shown, in milliseconds. */
const PACE = 1100;

/** The game's title in the list of saved games. @param {Table} table */
function title({ players, history, score }) {
  const state = score ? (score.won ? `won, ${score.score} points` : "lost") : `round ${history.at(-1)?.round ?? 1}`;
  return `${listed(players)}: ${state}`;
}

/** An open game: it sends each action to the server, and draws the answer. */
class Sitting {
  /** @type {Table | undefined} */
  #table;
  /** @type {Plan | undefined} */
  #plan;
  /** @type {Beliefs | undefined} */
  #beliefs;
  #showsBeliefs = false;
  #undo = button("Undo", () => attempt(() => this.advance({ undo: true })), { class: "quiet" });

  /** @param {Game} game @param {HTMLElement[]} tools */
  constructor(game, tools) {
    this.game = game;
    this.view = new View([this.#undo, ...tools]);
  }

  /** @param {string} command @param {object} request */
  #ask(command, request = {}) {
    return ask(command, { text: this.game.text, ...request });
  }

  /** @param {Request} request @returns {Promise<void>} */
  async advance(request) {
    const { game, view } = this;
    const style = game.extras.style;
    /** @type {Table} */
    const table = await this.#ask("page/yokai", { ...request, style });
    if (table.text !== game.text || !game.stored.revision || title(table) !== game.stored.title) {
      save(game, { text: table.text, title: title(table) });
    }
    const faces = table.score ? this.#table?.faces : table.faces;
    [this.#table, this.#plan, this.#beliefs] = [table, undefined, undefined];
    set(this.#undo, { disabled: !table.can_undo });
    fill(view.fixed);
    if (table.has_machines && faces && request.act) await this.#watch(table, faces);
    if (table.score) {
      review(view, table, table.score, { scenes: table.scenes.slice(-1), explanations: [] });
      return review(view, table, table.score, await this.#ask("page/replay", { style }));
    }
    if (!table.scenes.at(-1)?.to_act) return turnUp(view, table, (shown) => attempt(() => this.advance({ shown })));
    /** @type {Round} */
    const round = new Round(
      table,
      (request) => attempt(() => this.advance(request)),
      () => this.#draw(round),
    );
    return this.#showsBeliefs ? this.#believe(round) : this.#draw(round);
  }

  /** Shows the machines' rounds step by step. @param {Table} table @param {Table["faces"]} faces */
  async #watch(table, faces) {
    const scenes = table.scenes.slice(1);
    let isSkipped = false;
    for (const scene of scenes.length > 1 ? scenes : []) {
      const taken = table.history[scene.steps - 1];
      await new Promise((next) => {
        const skip = () => {
          isSkipped = true;
          next(null);
        };
        const prompt = `${called(table, taken.player)} ${done(table, taken)}.`;
        this.view.draw(table, { scene, faces, chosen: taken.card }, prompt, [row(button("Skip ahead", skip))]);
        setTimeout(next, PACE);
      });
      if (isSkipped) return;
    }
  }

  /** @param {Round} round */
  async #believe(round) {
    this.#beliefs = undefined;
    try {
      if (this.#showsBeliefs) this.#beliefs = await this.#ask("yokai/beliefs");
    } finally {
      this.#draw(round);
    }
  }

  /** @param {Round} round */
  #draw(round) {
    const [{ table, scene }, plan, beliefs] = [round, this.#plan, this.#beliefs];
    const advised = plan && firstStep(table, plan);
    const advise = async () => {
      this.#plan = await this.#ask("yokai/plan");
      this.#draw(round);
    };
    const flip = () => {
      this.#showsBeliefs = !this.#showsBeliefs;
      return this.#believe(round);
    };
    const { usual, mistakes } = round.buttons();
    const opinions = beliefs?.cards.map((opinion, index) => (table.faces[index] ? undefined : opinion));
    const controls = [
      round.question(),
      row(
        round.isMine && button("Advise", () => attempt(advise)),
        table.me && button("Beliefs", () => attempt(flip), { "aria-pressed": this.#showsBeliefs }),
        usual,
      ),
      plan && advised && advice(table, plan, () => round.choose(advised)),
      beliefs && inferences(table, beliefs),
      mistakes,
    ];
    const picture = { scene, faces: table.faces, opinions, advised, ...round.picture() };
    this.view.draw(table, picture, round.prompt(), controls, round.hints());
  }
}

start({
  kind: "yokai",
  noun: "Games",
  welcome,
  async show(game, tools) {
    const sitting = new Sitting(game, tools);
    await sitting.advance({});
    return sitting.view.element;
  },
});
