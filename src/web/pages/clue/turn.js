// The form for entering a turn: who asks (by default the player whose turn it is), the cards asked
// for, who shows a card, and which.

/** @import { Advice, Answer, Log, Turn } from "../types.js" */
import { button, capital, choices, faint, fill, group, h, row } from "../lib/dom.js";
import { toggled } from "./hands.js";
import { answered, answering, list, questionLine, turnLine } from "./lines.js";
import { label } from "./log.js";

/**
 * What the form needs from the notebook.
 * @typedef {object} Callbacks
 * @property {(line: string) => unknown} enter
 * @property {(question: string) => Promise<Advice | undefined>} advise What to show, for a line
 *   that ends in `?`.
 * @property {(card: string) => string} holder Who surely has a card, or "".
 * @property {() => unknown} cancel
 */

/** @typedef {"Question" | "Accusation" | "Other"} Kind */

export class Composer {
  element = h("section", { class: "panel composer" });
  /** The answers as they were entered, whether or not they fit the question now. @type {Answer[]} */
  answers = [];
  /** Whether several players may show. If not, the first answer completes the turn. */
  hasSeveral = false;
  /** The player who shows a card, until the user has said which. @type {string | null} */
  shower = null;
  /** @type {Advice | undefined} */
  advice;

  /**
   * @param {Log} log
   * @param {Callbacks} callbacks
   * @param {Turn} [edited]
   * @param {Turn} [next] The turn before which a missed one is inserted.
   */
  constructor(log, callbacks, edited, next) {
    this.log = log;
    this.callbacks = callbacks;
    this.edited = edited;
    /** A question that waits for its answer cannot be left, since no line may follow it. */
    this.isPending = edited?.line === log.pending;
    this.title = edited
      ? `${this.isPending ? "Answer" : "Change"} ${label(log, edited).toLowerCase()}`
      : next && `Before ${label(log, next).toLowerCase()}`;
    const missed = next?.player ? log.players.at(log.players.indexOf(next.player) - 1) : undefined;
    this.player = edited?.player ?? missed ?? log.due;
    this.cards = edited?.cards ?? [];
    this.answers = edited?.answers ?? [];
    this.hasSeveral = this.answers.length > (edited?.rest_passed ? 0 : 1);
    /** @type {Kind} */
    this.kind = !edited ? "Question" : !edited.player ? "Other" : edited.is_right === null ? "Question" : "Accusation";
    this.change({});
  }

  /** @param {Partial<Pick<Composer, "kind" | "player" | "cards" | "answers" | "hasSeveral" | "shower" | "advice">>} changes */
  change(changes) {
    Object.assign(this, { shower: null, advice: undefined }, changes);
    const { title, edited, isPending, kind, callbacks } = this;
    /** @type {Kind[]} */
    const kinds = ["Question", "Accusation", "Other"];
    fill(
      this.element,
      title &&
        row(h("h2", { class: "grow" }, title), !isPending && button("Cancel", callbacks.cancel, { class: "quiet" })),
      edited && !isPending && faint(edited.text),
      !isPending &&
        h(
          "div",
          { class: "row switch" },
          choices(kinds, [kind], (kind) => this.change({ kind })),
        ),
      kind === "Other"
        ? this.#typed()
        : [...this.#subject(), ...(kind === "Question" ? this.#answer() : [this.#outcome()])],
    );
    this.markHolders();
    if (changes.shower || (changes.cards && this.#isComplete()))
      this.element.lastElementChild?.scrollIntoView({ block: "nearest" });
  }

  /** Shows on each card whether its holder is known. */
  markHolders() {
    for (const chip of this.element.querySelectorAll("[data-holder]"))
      chip.setAttribute("data-holder", this.callbacks.holder(chip.textContent ?? ""));
  }

  /** @param {string} player */
  #displayName(player) {
    return player === this.log.me ? `${player} (me)` : player;
  }

  #subject() {
    const { log, kind } = this;
    const who = choices(
      log.players,
      [this.player],
      (player) => this.change({ player }),
      (name) => this.#displayName(name),
    );
    const sorts = log.sorts.map(({ name, hidden, cards }) => {
      const takesOne = hidden === 1 && (log.asks_by_sort || kind === "Accusation");
      /** @param {string} card */
      const pick = (card) => {
        const kept = this.cards.filter((other) => other === card || !takesOne || !cards.includes(other));
        this.change({ cards: toggled(kept, card) });
      };
      const chips = choices(cards, this.cards, pick);
      for (const chip of chips) chip.dataset.holder = "";
      return group(capital(name), chips);
    });
    return [group(kind === "Question" ? "Who asks?" : "Who accuses?", who), ...sorts];
  }

  #isComplete() {
    const { log, cards } = this;
    if (this.kind === "Question" && !log.asks_by_sort) return cards.length > 0;
    return log.sorts.every((sort) => sort.cards.filter((card) => cards.includes(card)).length === sort.hidden);
  }

  /** The chosen cards, in the order of the deck. */
  #asked() {
    return this.log.sorts.flatMap((sort) => sort.cards).filter((card) => this.cards.includes(card));
  }

  /** @param {string} verb @param {string} ending */
  #line(verb, ending) {
    return turnLine({ player: this.player, cards: this.#asked() }, verb, ending);
  }

  #outcome() {
    const outcome = (/** @type {string} */ word) =>
      button(capital(word), () => this.#enter(this.#line("accuses", word)), { disabled: !this.#isComplete() });
    return group("Was it right?", outcome("wrong"), outcome("right"));
  }

  /** @param {Answer[]} answers @param {boolean} rest_passed */
  #finish(answers, rest_passed) {
    const turn = { player: this.player, cards: this.#asked(), answers, rest_passed };
    return this.#enter(questionLine(this.log.players, turn));
  }

  /** An edit that says what the turn said before leaves its line as it was written. @param {string} line */
  #enter(line) {
    const { edited, log, callbacks } = this;
    if (!edited) return callbacks.enter(line);
    const before =
      edited.is_right === null
        ? questionLine(log.players, edited)
        : turnLine(edited, "accuses", edited.is_right ? "right" : "wrong");
    return line === before ? callbacks.cancel() : callbacks.enter(line);
  }

  /**
   * The answers that fit the question as it now stands. The asker does not answer. A shown card must be
   * one that is asked for, and that the user can have seen. Undoing a wrong tap brings the rest back.
   */
  #fitting() {
    const { player, cards, log, edited } = this;
    /** @param {Answer} it */
    const fits = (it) =>
      cards.includes(it.card ?? "") && (log.me === it.player || log.me === player || edited?.player === player);
    return this.answers.filter((it) => it.player !== player).map((it) => (fits(it) ? it : { ...it, card: null }));
  }

  /** @param {string} player @param {string | null} card */
  #answered(player, card) {
    const answer = { player, card, was_skipped: false };
    const others = this.answers.filter((other) => other.player !== player);
    return this.hasSeveral ? this.change({ answers: [...others, answer] }) : this.#finish([answer], false);
  }

  /** The answers so far, each of which can be removed, and for an edit a button that keeps them. */
  #kept() {
    const [answers, { edited }] = [this.#fitting(), this];
    /** @param {Answer} answer */
    const chip = (answer) =>
      button(
        `${answered(answer)} ✕`,
        () => this.change({ answers: this.answers.filter((it) => it.player !== answer.player) }),
        {
          "aria-label": `Remove “${answered(answer)}”`,
        },
      );
    const restPassed = edited?.rest_passed ?? false;
    const isWhole = edited && (answers.some((it) => !it.was_skipped) || restPassed);
    const keep = button("Save", () => this.#finish(answers, restPassed), {
      class: "primary",
      disabled: !this.#isComplete(),
    });
    return (
      (isWhole || answers.length > 0) &&
      group("The answers", answers.map(chip), restPassed && faint("The rest passed."), isWhole && keep)
    );
  }

  /** Records who shows. Asks which card only if the user has seen it. @param {string} shower */
  async #shows(shower) {
    const { me } = this.log;
    if (me !== shower && me !== this.player)
      return this.#answered(shower, this.#fitting().find((it) => it.player === shower)?.card ?? null);
    this.change({ shower });
    const advice = me === shower ? await this.callbacks.advise(this.#line("asks", "?")) : undefined;
    if (advice && this.shower === shower) this.change({ shower, advice });
  }

  #answer() {
    const [{ log, shower, hasSeveral, advice }, disabled] = [this, !this.#isComplete()];
    const earlier = hasSeveral ? this.#fitting() : [];
    const who = group(
      earlier.length > 0 ? "Who else shows?" : "Who shows a card?",
      answering(log.players, this.player).map((other) =>
        button(this.#displayName(other), () => this.#shows(other), { disabled, "aria-pressed": other === shower }),
      ),
      button(earlier.length > 0 ? "Nobody else" : "Nobody", () => this.#finish(earlier, true), { disabled }),
      earlier.length === 0 &&
        button(hasSeveral ? "Only one shows" : "Several show", () => this.change({ hasSeveral: !hasSeveral }), {
          class: "quiet",
        }),
    );
    if (!shower) return [who, this.#kept()];
    /** @param {string} card */
    const show = (card) =>
      button(card, () => this.#answered(shower, card), {
        class: advice?.cards.includes(card) ? "primary" : "",
      });
    const cards = this.cards.filter((card) => log.hand.includes(card) === (shower === log.me));
    const none = shower === log.me ? "You hold none of these cards." : "You hold all of these cards yourself.";
    if (cards.length === 0 && log.hand.length > 0) return [who, faint(`${none} Check the cards, and who shows.`)];
    const which = group(
      "Which card?",
      cards.map(show),
      button("Not noted", () => this.#answered(shower, null), { class: "quiet" }),
    );
    which.append(faint(advice?.reasons.join(" ") ?? ""));
    return [who, which];
  }

  #typed() {
    const [[player], [card, other = card]] = [this.log.players.slice(-1), this.log.sorts[0].cards];
    const input = h("input", {
      class: "grow",
      value: this.edited?.text,
      "aria-label": "A line of the log",
      autocapitalize: "off",
    });
    /** @param {Event} event */
    const onsubmit = (event) => {
      event.preventDefault();
      if (input.value.trim()) this.#enter(input.value);
    };
    return [
      faint(
        `Type what else you learnt, such as “${player} has ${card}”, “${player} lacks ${list([card, other])}” or “all see ${player} has ${card}”.`,
      ),
      h("form", { class: "row", onsubmit }, input, h("button", { class: "primary" }, "Save")),
    ];
  }
}
