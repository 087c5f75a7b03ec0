// Asks for advice and for beliefs, whenever the user wants them and the position changes.

/** @import { Act, Opinions, Plan } from "../types.js" */
/** @import { Game } from "../lib/games.js" */
/** @import { Round } from "./round.js" */
import { ask } from "../lib/api.js";
import { button, faint, fill, h, stack } from "../lib/dom.js";
import { cancel, explained, later } from "../lib/notice.js";
import { advice, goalReasons, goalReport, inferences, movingInstead } from "./advice.js";
import { Strategy } from "./strategy.js";

/** The seconds that the reasons for a goal may take. */
const PATIENCE = 4;

export class Coach {
  /** The round in progress, if any. @type {Round | undefined} */
  #round;
  #asking = new AbortController();
  #showsAdvice = false;
  #showsBeliefs = false;
  /** The action to draw on the table. @type {Act | undefined} */
  advised;
  /** @type {Opinions | undefined} */
  opinions;

  /** @param {Game} game */
  constructor(game) {
    this.game = game;
    this.strategy = new Strategy(game, () => this.#advise());
    this.panels = { advice: stack(), beliefs: stack(), strategy: this.strategy.element };
  }

  /** Call this whenever the position changes. @param {Round} [round] */
  follow(round) {
    // Advice stays open until the user's round ends.
    if (round) this.#showsAdvice &&= round.isMine && !round.isFresh;
    this.#round = round;
    this.#advise();
    this.#believe();
  }

  buttons() {
    const flipAdvice = () => {
      this.#showsAdvice = !this.#showsAdvice;
      this.#advise(true);
    };
    const flipBeliefs = () => {
      this.#showsBeliefs = !this.#showsBeliefs;
      this.#believe();
    };
    return [
      this.#round?.isMine &&
        !this.game.extras.goals &&
        button("Advise", flipAdvice, { "aria-pressed": this.#showsAdvice }),
      this.#round?.table.me && button("Beliefs", flipBeliefs, { "aria-pressed": this.#showsBeliefs }),
    ];
  }

  /** With a file of goals there is advice on every turn. */
  #advise(scrolls = false) {
    const [round, { goals }, { report, editor }] = [this.#round, this.game.extras, this.strategy];
    this.#asking.abort();
    this.#asking = new AbortController();
    this.advised = undefined;
    report.ariaBusy = "true";
    round?.redraw();
    if (!round?.isMine || !(this.#showsAdvice || goals)) {
      cancel(this.panels.advice);
      return fill(cancel(report), goals && faint("The goals are planned for on your turns."));
    }
    const [texts, { signal }] = [{ text: this.game.text, goals: goals?.text }, this.#asking];
    /** @param {Plan} plan */
    const reasons = (plan) =>
      later(
        stack(),
        () => ask("page/reasons", { ...texts, timeout: PATIENCE }, signal),
        (reasons) => goalReasons(round.table, plan, reasons),
      );
    /** @param {Act} act */
    const show = (act) => {
      this.advised = act;
      round.redraw();
    };
    // The old panel can still be tapped while the next plan is on its way.
    /** @param {Plan} plan */
    const offer = (plan) => advice(round.table, plan, () => round === this.#round && round.choose(plan.steps[0].act));
    /** Shows a move that meets the goal. If it is time to move, the advice becomes that one. @param {Plan} plan @param {Act} move */
    const point = (plan, move) => {
      if (signal.aborted) return;
      if (plan.steps[0].act.kind === "move") fill(this.panels.advice, offer(movingInstead(plan, move)));
      show(move);
      document.querySelector(".board")?.scrollIntoView({ block: "nearest" });
    };
    /** @param {Plan} plan */
    const draw = (plan) => {
      const element = offer(plan);
      editor?.mark();
      fill(cancel(report), goals && [...goalReport(round.table, plan, (move) => point(plan, move)), reasons(plan)]);
      show(plan.steps[0].act);
      if (scrolls) queueMicrotask(() => element.scrollIntoView({ block: "nearest" }));
      return element;
    };
    /** @param {unknown} error */
    const explain = (error) => {
      fill(cancel(report), editor && h("div", { class: "panel bad" }, editor.blame(error)));
      return explained(error, true);
    };
    return later(this.panels.advice, () => ask("page/advice", texts, signal), draw, explain);
  }

  #believe() {
    const round = this.#round;
    this.opinions = undefined;
    round?.redraw();
    if (!round?.table.me || !this.#showsBeliefs) return cancel(this.panels.beliefs);
    /** @param {Opinions} opinions */
    const draw = (opinions) => {
      this.opinions = opinions;
      round.redraw();
      return inferences(opinions);
    };
    return later(this.panels.beliefs, () => ask("page/beliefs", { text: this.game.text }), draw);
  }
}
