// The form for the seating, the sizes of the hands, the user's cards, and any cards that lie face up.

/** @import { Sort } from "../types.js" */
/** @import { Hands } from "./lines.js" */
import { button, capital, choices, fill, group, h, panel, row, stack } from "../lib/dom.js";

/** @param {string[]} cards @param {string} card */
export const toggled = (cards, card) =>
  cards.includes(card) ? cards.filter((other) => other !== card) : [...cards, card];

/** @param {number[]} sizes */
const sum = (sizes) => sizes.reduce((sum, size) => sum + size, 0);

/** `items` with the one at `index` and the one before it exchanged. @template Item @param {Item[]} items @param {number} index */
const raised = (items, index) => items.with(index - 1, items[index]).with(index, items[index - 1]);

export class HandsForm {
  element = stack();

  /**
   * @param {Sort[]} sorts
   * @param {Hands} hands The form changes this in place.
   * @param {{back: string, onBack: () => unknown, done: string, onDone: () => unknown}} buttons
   */
  constructor(sorts, hands, buttons) {
    this.sorts = sorts;
    this.hands = hands;
    this.buttons = buttons;
    this.dealt = sum(sorts.map(({ cards, hidden }) => cards.length - hidden));
    this.#draw({});
  }

  #spare() {
    return this.dealt - sum(this.hands.sizes);
  }

  /** @param {string} name @param {number} seat */
  #seat(name, seat) {
    const { players, sizes } = this.hands;
    /** @param {string} symbol @param {string} word @param {number} step */
    const change = (symbol, word, step) =>
      button(symbol, () => this.#draw({ sizes: sizes.with(seat, sizes[seat] + step) }), {
        "aria-label": `${word} cards for ${name}`,
        "data-repeats": `${word} ${name}`,
        disabled: sizes[seat] + step < 1,
      });
    const earlier = () => this.#draw({ players: raised(players, seat), sizes: raised(sizes, seat) });
    return row(
      button("↑", earlier, { "aria-label": `Seat ${name} earlier`, disabled: seat === 0 }),
      h("span", { class: "grow" }, name),
      change("−", "Fewer", -1),
      h("b", { class: "size" }, String(sizes[seat])),
      change("+", "More", 1),
    );
  }

  /** @param {string} title @param {"hand" | "faceUp"} key @param {number} wanted @param {string[]} taken */
  #pick(title, key, wanted, taken) {
    const chosen = this.hands[key];
    /** @param {Sort} sort */
    const chips = ({ name, cards }) => {
      const free = cards.filter((card) => !taken.includes(card));
      return group(
        capital(name),
        choices(free, chosen, (card) => this.#draw({ [key]: toggled(chosen, card) })),
      );
    };
    return panel(`${title} (${chosen.length} of ${wanted})`, this.sorts.map(chips));
  }

  /** @param {Partial<Hands>} changes */
  #draw(changes) {
    const hands = Object.assign(this.hands, changes);
    const [spare, { players, sizes, me, hand }, { back, onBack, done, onDone }] = [this.#spare(), hands, this.buttons];
    hands.faceUp = spare > 0 ? hands.faceUp.filter((card) => !hand.includes(card)) : [];
    const mine = me ? sizes[players.indexOf(me)] : 0;
    const even = players.map(() => Math.floor(this.dealt / players.length));
    fill(
      this.element,
      panel(
        "Who sits where, with how many cards?",
        players.map((name, seat) => this.#seat(name, seat)),
        spare < 0 && h("strong", {}, `That is ${-spare} more than the ${this.dealt} cards that are dealt.`),
        spare === 0 &&
          sum(even) < this.dealt &&
          button("The spare cards lie face up", () => this.#draw({ sizes: even })),
      ),
      me && this.#pick("Tap your cards", "hand", mine, []),
      spare > 0 && this.#pick("Tap the cards that lie face up", "faceUp", spare, hand),
      row(
        button(back, onBack),
        button(done, onDone, {
          class: "primary grow",
          disabled: hand.length !== mine || hands.faceUp.length !== spare,
        }),
      ),
    );
  }
}
