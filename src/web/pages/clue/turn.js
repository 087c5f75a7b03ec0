// The form for entering a turn: who asks (by default the player whose turn it is), the cards asked
// for, who shows a card, and which.

/** @import { Advice, Log, Turn } from "./types.js" */
import { button, capital, choices, faint, fill, group, h, row } from "../lib/dom.js";
import { toggled } from "./setup.js";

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
  /** The answers so far if several players may show, or else null. @type {string[] | null} */
  answers = null;
  /** The player who shows a card, until the user has said which. @type {string | null} */
  shower = null;
  /** @type {Advice | undefined} */
  advice;

  /** @param {Log} log @param {Callbacks} callbacks @param {Turn} [edited] */
  constructor(log, callbacks, edited) {
    this.log = log;
    this.callbacks = callbacks;
    this.edited = edited;
    this.player = edited?.player ?? log.due;
    this.cards = edited?.cards ?? [];
    /** @type {Kind} */
    this.kind =
      edited && (edited.is_setup || !edited.player)
        ? "Other"
        : /\baccuses\b/i.test(edited?.text ?? "")
          ? "Accusation"
          : "Question";
    this.change({});
  }

  /** @param {Partial<Pick<Composer, "kind" | "player" | "cards" | "answers" | "shower" | "advice">>} changes */
  change(changes) {
    Object.assign(this, { shower: null, advice: undefined }, changes);
    const { edited, kind, callbacks } = this;
    /** @type {Kind[]} */
    const kinds = ["Question", "Accusation", "Other"];
    fill(
      this.element,
      edited &&
        row(h("h2", { class: "grow" }, "Change this entry"), button("Cancel", callbacks.cancel, { class: "quiet" })),
      edited && faint(edited.text),
      edited && kind !== "Other" && faint("Change the player or the cards, then tap the answer again to save."),
      !edited?.is_setup &&
        h(
          "div",
          { class: "row switch" },
          choices(kinds, [kind], (kind) => this.change({ kind })),
        ),
      kind === "Other"
        ? this.#typed()
        : [...this.#subject(), ...(kind === "Question" ? this.#answer() : [this.#outcome()])],
    );
    if (changes.shower || (changes.cards && this.#isComplete()))
      this.element.lastElementChild?.scrollIntoView({ block: "nearest" });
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
      (player) => this.change({ player, answers: this.answers && [] }),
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
      for (const [index, chip] of chips.entries()) chip.dataset.holder = this.callbacks.holder(cards[index]);
      return group(capital(name), chips);
    });
    return [group(kind === "Question" ? "Who asks?" : "Who accuses?", who), ...sorts];
  }

  #isComplete() {
    const { log, cards } = this;
    if (this.kind === "Question" && !log.asks_by_sort) return cards.length > 0;
    return log.sorts.every((sort) => sort.cards.filter((card) => cards.includes(card)).length === sort.hidden);
  }

  /** @param {string} verb @param {string} ending */
  #line(verb, ending) {
    const cards = this.log.sorts.flatMap((sort) => sort.cards).filter((card) => this.cards.includes(card));
    return `${this.player} ${verb} ${cards.join(" ")}: ${ending}`;
  }

  #outcome() {
    const outcome = (/** @type {string} */ word) =>
      button(capital(word), () => this.callbacks.enter(this.#line("accuses", word)), { disabled: !this.#isComplete() });
    return group("Was it right?", outcome("wrong"), outcome("right"));
  }

  /** @param {string[]} last */
  #finish(...last) {
    return this.callbacks.enter(this.#line("asks", [...(this.answers ?? []), ...last].join(", ")));
  }

  /** @param {string} answer */
  #answered(answer) {
    return this.answers ? this.change({ answers: [...this.answers, answer] }) : this.#finish(answer);
  }

  /** Records who shows. Asks which card only if the user has seen it. @param {string} shower */
  async #shows(shower) {
    const { me } = this.log;
    if (me !== shower && me !== this.player) return this.#answered(`${shower} shows`);
    this.change({ shower });
    const advice = me === shower ? await this.callbacks.advise(this.#line("asks", "?")) : undefined;
    if (advice && this.shower === shower) this.change({ shower, advice });
  }

  #answer() {
    const { log, shower, answers, advice } = this;
    const [seat, disabled] = [log.players.indexOf(this.player), !this.#isComplete()];
    const others = [...log.players.slice(seat + 1), ...log.players.slice(0, seat)];
    const who = group(
      answers?.length ? `So far: ${answers.join(", ")}. Who else shows?` : "Who shows a card?",
      others.map((other) =>
        button(this.#displayName(other), () => this.#shows(other), { disabled, "aria-pressed": other === shower }),
      ),
      button(answers?.length ? "Nobody else" : "Nobody", () => this.#finish("nobody"), { disabled }),
      button(answers ? "Only one shows" : "Several show", () => this.change({ answers: answers ? null : [] }), {
        class: "quiet",
      }),
    );
    if (!shower) return [who];
    /** @param {string} card */
    const show = (card) =>
      button(card, () => this.#answered(`${shower} shows ${card}`), {
        class: advice?.cards.includes(card) ? "primary" : "",
      });
    const cards = this.cards.filter((card) => log.hand.includes(card) === (shower === log.me));
    const none = shower === log.me ? "You hold none of these cards." : "You hold all of these cards yourself.";
    if (cards.length === 0 && log.hand.length > 0) return [who, faint(`${none} Check the cards, and who shows.`)];
    const which = group(
      "Which card?",
      cards.map(show),
      button("Not noted", () => this.#answered(`${shower} shows`), { class: "quiet" }),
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
      if (input.value.trim()) this.callbacks.enter(input.value);
    };
    return [
      !this.edited?.is_setup &&
        faint(
          `Type what else you learnt, such as “${player} has ${card}”, “${player} lacks ${card} ${other}” or “all see ${player} has ${card}”.`,
        ),
      h("form", { class: "row", onsubmit }, input, h("button", { class: "primary" }, "Save")),
    ];
  }
}
