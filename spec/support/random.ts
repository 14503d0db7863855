/** Choices, whether fast-check makes them or a seed does. */

export class Choices {
  /** `below(n)` gives one of 0 to `n - 1`. A failing case shrinks toward 0, so list the plainest option first. */
  constructor(readonly below: (count: number) => number) {}

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === count - 1;
  }

  of<T>(options: readonly T[]): T {
    return options[this.below(options.length)];
  }

  shuffled<T>(values: readonly T[]): T[] {
    const result = [...values];
    for (let i = 0; i < result.length; i++) {
      const j = this.between(i, result.length - 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}

/** Choices that a seed fixes: for bulk data, which is too much for fast-check to draw value by value. */
export function seeded(seed: number): Choices {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return new Choices((count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  });
}
