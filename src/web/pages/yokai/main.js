// The page `/yokai`. Each action goes to the server with the record, and the answer is the new table.

/** @import { Table } from "../types.js" */
/** @import { Stored } from "../lib/games.js" */
/** @import { Request } from "./round.js" */
import { ask } from "../lib/api.js";
import { button, listed, row } from "../lib/dom.js";
import { Game } from "../lib/games.js";
import { changed, History } from "../lib/history.js";
import { attempt, cancel, later } from "../lib/notice.js";
import { save, start } from "../lib/shell.js";
import { Coach } from "./coach.js";
import { review, turnUp } from "./ending.js";
import { Round } from "./round.js";
import { welcome } from "./setup.js";
import { View } from "./view.js";
import { told } from "./words.js";

/** How long each step of a machine is shown, in milliseconds. */
const PACE = 1100;

/** The game's title in the list of saved games. @param {Table} table */
function title({ players, history, score }) {
  const state = score ? (score.won ? `won, ${score.score} points` : "lost") : `round ${history.at(-1)?.round ?? 1}`;
  return `${listed(players)}: ${state}`;
}

/** What happened between two states of a game, in words. @param {Table} before @param {Table} after */
function difference(before, after) {
  const [first, ...rest] = after.history.slice(before.history.length);
  if (!first) return "turning the cards up";
  const hasAnswers = rest.some(({ player }) => player !== first.player);
  const round = `${first.player === after.me ? "your" : `${first.player}'s`} round ${first.round}`;
  const own = rest.some(({ player, round }) => player === first.player && round === first.round)
    ? round
    : told(after, first);
  return `${own}${hasAnswers ? ", and the machines' rounds after that" : ""}`;
}

/**
 * The colours to keep for when the cards are turned up. Undoing the score leaves them all. One is
 * forgotten when the record says something else about its card than it did before.
 * @param {Table} table
 * @param {Game["extras"]} extras
 */
function turnedUp({ has_machines, score, faces }, { turned, seen = [] }) {
  if (has_machines) return {};
  if (score) return { turned: faces };
  return { turned: turned?.map((face, at) => (faces[at] === (seen[at] ?? null) ? face : null)), seen: faces };
}

/** An open game: it sends each action to the server, and draws the answer. */
class Sitting {
  /** @type {Table | undefined} */
  #table;

  /** @param {Game} game @param {HTMLElement[]} tools */
  constructor(game, tools) {
    this.game = game;
    this.coach = new Coach(game);
    this.history = new History(game, {
      restore: (text, extras) => this.open(text, extras),
      before: async () => {
        const table = await ask("page/yokai", { text: game.text, undo: true });
        return { text: table.text, what: difference(table, this.#table ?? table) };
      },
    });
    const isFirstGame = Game.all("yokai").every(({ id }) => id === game.id);
    this.view = new View([...this.history.buttons, ...tools], this.coach.panels, isFirstGame);
  }

  /** @param {string} text @param {Game["extras"]} extras */
  async open(text, extras) {
    const table = await ask("page/yokai", { text });
    this.#store(table, { text: table.text, extras });
    this.#show(table);
  }

  /** @param {Table} before @param {Request} request */
  #enter(before, request) {
    return attempt(async () => {
      const table = await ask("page/yokai", { text: before.text, ...request });
      const what = request.recolour ? `the correction of card ${request.recolour}` : difference(before, table);
      this.#store(table, changed(this.game, table.text, what));
      if (table.has_machines) await this.#watch(table, table.score ? before.faces : table.faces);
      this.#show(table);
    });
  }

  /** @param {Table} table @param {Partial<Stored>} changes */
  #store(table, changes) {
    const { game } = this;
    const extras = changes.extras ?? game.extras;
    const next = { ...changes, extras: { ...extras, ...turnedUp(table, extras) }, title: title(table) };
    if (!game.stored.revision || next.text !== game.text || next.title !== game.stored.title) save(game, next);
    else game.stored.extras = next.extras;
    [this.#table, game.showsSecrets] = [table, table.shows_deal];
    this.history.refresh(table.can_undo);
    this.coach.follow();
    cancel(this.view.fixed);
  }

  /** @param {Table} table */
  #show(table) {
    const [{ game, view }, { score }] = [this, table];
    if (score) {
      review(view, table, score, { scenes: table.scenes.slice(-1), explanations: [] });
      const replay = () => ask("page/replay", { text: table.text });
      return later(view.fixed, replay, (replay) => review(view, table, score, replay));
    }
    if (!table.scenes.at(-1)?.to_act) {
      return turnUp(view, table, game.extras.turned ?? [], {
        keep: (turned) => save(game, { extras: { ...game.extras, turned } }),
        finish: (shown) => this.#enter(table, { shown }),
      });
    }
    /** @type {Round} */
    const round = new Round(
      table,
      (request) => this.#enter(table, request),
      () => this.#draw(round),
    );
    return this.coach.follow(round);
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
        const controls = [row(button("Skip ahead", skip))];
        this.view.draw(table, { scene, faces, chosen: taken.card }, `${told(table, taken)}.`, controls);
        setTimeout(next, PACE);
      });
      if (isSkipped) return;
    }
  }

  /** @param {Round} round */
  #draw(round) {
    const [{ table, scene }, { advised, opinions }] = [round, this.coach];
    const { usual, mistakes } = round.buttons();
    const unseen = opinions?.cards.map((opinion, index) => (table.faces[index] ? undefined : opinion));
    const picture = { scene, faces: table.faces, opinions: unseen, advised, ...round.picture() };
    const controls = [round.question(), row(this.coach.buttons(), usual), mistakes];
    this.view.draw(table, picture, round.prompt(), controls, round.hints());
  }
}

start({
  kind: "yokai",
  noun: "Games",
  welcome,
  async show(game, tools) {
    const sitting = new Sitting(game, tools);
    await sitting.open(game.text, game.extras);
    return sitting.view.element;
  },
});
