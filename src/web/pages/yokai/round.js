// Lets the user enter one action by taps. The server lists the legal actions, and each tap narrows
// that list down.

/** @import { Act, Kind, Scene, Table } from "../types.js" */
/** @import { Picture } from "./board.js" */
import { button, choices, details, group, h, row } from "../lib/dom.js";
import { initial, signs } from "./words.js";

/** @typedef {{act?: string, shown?: string, recolour?: number, colour?: string}} Request */

/** @type {Partial<Record<Kind, string>>} */
const TOOLS = { look: "Look", move: "Move" };

/** @typedef {Kind | "recolour" | undefined} Tool */

export class Round {
  /** The kind of action that a tap on a card starts. @type {Tool} */
  tool;
  /** @type {number | null} */
  card = null;
  /** @type {string | null} */
  hint = null;

  /**
   * @param {Table} table
   * @param {(request: Request) => unknown} send
   * @param {() => unknown} redraw
   */
  constructor(table, send, redraw) {
    this.table = table;
    this.scene = /** @type {Scene} */ (table.scenes.at(-1));
    this.send = send;
    this.redraw = redraw;
    this.isMine = this.scene.to_act === table.me;
    /** Whether the round has yet to begin. */
    this.isFresh = this.#legal("end").length > 0;
    this.tools = /** @type {Kind[]} */ (Object.keys(TOOLS)).filter((kind) => this.#legal(kind).length > 0);
    this.tool = this.tools[0];
  }

  /** @param {string} act */
  act(act) {
    return this.send({ act });
  }

  /** The cards that the person has looked at. */
  #seen() {
    return this.scene.cards
      .filter(({ seen_by }) => seen_by.some((one) => one === this.table.me))
      .map(({ card }) => card);
  }

  /** @param {Tool} kind */
  #legal(kind) {
    return this.table.choices.filter((choice) => choice.kind === kind);
  }

  /** @param {Tool} tool @param {string | null} hint */
  #take(tool, hint = null) {
    Object.assign(this, { tool, hint, card: null });
    this.redraw();
  }

  /** @param {Act} choice */
  choose({ kind, card, action }) {
    const { table } = this;
    if (kind === "end" && !confirm("End the game, and turn all cards up?")) return;
    if (table.has_machines) return this.act(action);
    if (kind === "reveal") return this.#take("reveal");
    if (kind !== "look" || card === null || !this.isMine) return this.act(action);
    const face = table.faces[card - 1];
    if (face) return this.act(`${action}=${initial(table, face)}`);
    Object.assign(this, { tool: "look", card });
    return this.redraw();
  }

  /** @returns {Partial<Picture>} */
  picture() {
    const open = this.#legal(this.tool).filter((choice) => this.tool !== "mark" || choice.hint === this.hint);
    /** @param {number} card */
    const tap = (card) => {
      const choice = open.find((choice) => choice.card === card);
      if (choice && !choice.to) return this.choose(choice);
      this.card = this.card === card ? null : card;
      return this.redraw();
    };
    return {
      chosen: this.card,
      live: this.tool === "recolour" ? this.#seen() : open.flatMap((choice) => choice.card ?? []),
      tap,
      places: open.filter((choice) => choice.to && choice.card === this.card),
      put: (move) => this.table.choices.some(({ action }) => action === move.action) && this.choose(move),
      drop: () => this.#take(this.tool, this.hint),
      room: open.flatMap((choice) => (choice.to ? [choice.to] : [])),
    };
  }

  prompt() {
    const { card, isMine, scene } = this;
    const other = scene.to_act;
    if (this.tool === "fix")
      return card ? `Tap the place where ${card} really lies.` : "Tap the card that lies elsewhere.";
    if (this.tool === "recolour") return card ? `Which colour is card ${card} really?` : "Tap the card to correct.";
    if (this.tool === "reveal") return "Which hint turned up?";
    if (this.tool === "mark")
      return isMine ? "Tap the card to mark. That locks it." : `Tap the card that ${other} marked.`;
    if (this.tool === "move" && card) return `Tap the new place of ${card}.`;
    if (this.tool === "move") return isMine ? "Tap a card to move it." : `Tap the card that ${other} moved.`;
    if (this.tool === "look" && card) return `Which colour is card ${card}?`;
    if (this.tool === "look" && !isMine)
      return `Tap the ${scene.looks > 1 ? "first" : "second"} card that ${other} looked at.`;
    if (this.tool === "look")
      return scene.looks > 1 ? "Your turn. Tap two cards to look at them." : "Tap one more card to look at it.";
    if (this.#legal("stay").length > 0) return "No card can move.";
    const ways = [
      scene.in_pile > 0 && "reveal a hint",
      scene.face_up.length > 0 && "pick a face-up hint to mark a card",
    ];
    return `${isMine ? "Now" : `For ${other}:`} ${ways.filter(Boolean).join(", or ")}.`;
  }

  /** The face-up hints, and the pile. */
  hints() {
    const { table, scene } = this;
    const [reveal] = this.#legal("reveal");
    const hint = (/** @type {string} */ letters) =>
      button(
        signs(table, letters),
        () => (this.hint === letters ? this.#take(this.tools[0]) : this.#take("mark", letters)),
        {
          class: "hint",
          "aria-pressed": this.hint === letters,
          disabled: this.#legal("mark").length === 0,
        },
      );
    const pile = `${scene.in_pile} in the pile`;
    const top = reveal && button(`Reveal (${pile})`, () => this.choose(reveal), { class: this.tool ? "" : "primary" });
    return [top ?? h("span", { class: "pile" }, pile), ...scene.face_up.map(hint)];
  }

  /** With physical cards, asks for the colour or the hint that was just turned over. */
  question() {
    const { table, card } = this;
    const said = (/** @type {string} */ letters) => [...letters].map((letter) => initial(table, letter)).join("");
    /** @param {string} letters @param {() => unknown} give */
    const answer = (letters, give) => button(signs(table, letters), give, { class: "hint" });
    const back = button("Back", () => this.#take(this.tools[0]), { class: "quiet" });
    if (this.tool === "reveal") {
      const hints = this.#legal("reveal").flatMap((choice) => choice.hint ?? []);
      return group(
        "The hint",
        hints.map((hint) => answer(hint, () => this.act(`reveal ${said(hint)}`))),
        back,
      );
    }
    if ((this.tool !== "look" && this.tool !== "recolour") || card === null) return null;
    /** @param {string} colour */
    const saw = (colour) =>
      this.tool === "look" ? this.act(`look ${card}=${colour}`) : this.send({ recolour: card, colour });
    const colours = Object.keys(table.colours).map((letter) => answer(letter, () => saw(said(letter))));
    return group(
      "The colour",
      colours,
      button("I forgot", () => saw("?")),
      back,
    );
  }

  /** The buttons for the actions that are not entered by tapping a card. */
  buttons() {
    /** @param {Act | undefined} choice @param {string} label */
    const offer = (choice, label, kind = "") => choice && button(label, () => this.choose(choice), { class: kind });
    /** @param {Tool} tool @param {string} label */
    const correction = (tool, label) =>
      button(label, () => this.#take(this.tool === tool ? this.tools[0] : tool), {
        "aria-pressed": this.tool === tool,
      });
    const mistakes = [
      offer(
        this.#legal("look").find((look) => look.card === null),
        "I missed a look",
      ),
      offer(this.#legal("skip")[0], "The turn was skipped"),
      this.#legal("fix").length > 0 && correction("fix", "A card lies elsewhere"),
      !this.table.has_machines && this.#seen().length > 0 && correction("recolour", "I entered a wrong colour"),
    ];
    const hasChoice = this.tools.length > 1 || (this.tools.length > 0 && this.tool === "mark");
    return {
      usual: [
        ...(hasChoice
          ? choices(
              this.tools,
              [this.tool],
              (tool) => this.#take(tool),
              (tool) => TOOLS[tool],
            )
          : []),
        offer(this.#legal("stay")[0], "Move no card", "primary"),
        offer(this.#legal("end")[0], "End the game"),
      ],
      mistakes:
        mistakes.some(Boolean) &&
        details("A mistake at the table?", { open: this.tool === "fix" || this.tool === "recolour" }, row(mistakes)),
    };
  }
}
