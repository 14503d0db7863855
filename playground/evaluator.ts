/** Asks the worker, one question at a time. No expression can freeze the page, since a slow worker is replaced. */
import type { Answer, Question } from "./messages.js";

/** How long, in milliseconds, a question may hold up a newer one. */
const PATIENCE = 2000;

const DEADLINE = 30_000;

export class Evaluator {
  readonly #onAnswer: (answer: Answer) => void;
  #worker: Worker | undefined;
  #isBusy = false;
  #next: Question | undefined;
  #timer: number | undefined;

  /** `onAnswer` hears only of the latest question. */
  constructor(onAnswer: (answer: Answer) => void) {
    this.#onAnswer = onAnswer;
  }

  ask(question: Question): void {
    if (this.#isBusy) {
      if (!this.#next) this.#giveUpAfter(PATIENCE);
      this.#next = question;
      return;
    }
    this.#isBusy = true;
    this.#giveUpAfter(DEADLINE);
    (this.#worker ??= this.#start()).postMessage(question);
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Answer>): void => this.#settle(data);
    worker.onerror = ({ message }): void => this.#stop(`the worker failed: ${message ?? "it did not load"}`);
    return worker;
  }

  #giveUpAfter(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#stop(`stopped after ${DEADLINE / 1000} s: try smaller shapes`), delay);
  }

  #stop(message: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#settle({ problem: { message } });
  }

  #settle(answer: Answer): void {
    const next = this.#next;
    clearTimeout(this.#timer);
    [this.#isBusy, this.#next] = [false, undefined];
    if (next) this.ask(next);
    else this.#onAnswer(answer);
  }
}
