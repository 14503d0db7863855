/** A cache that forgets its oldest entries once their weights pass a capacity. A hit costs no bookkeeping. */
export class BoundedCache<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; weight: number }>();
  readonly #capacity: number;
  readonly #onEvict: ((key: Key, value: Value) => void) | undefined;
  #weight = 0;

  constructor(capacity: number, onEvict?: (key: Key, value: Value) => void) {
    this.#capacity = capacity;
    this.#onEvict = onEvict;
  }

  get(key: Key): Value | undefined {
    return this.#entries.get(key)?.value;
  }

  /** Adds a key that is not there. The newest entry stays, whatever its weight. */
  add(key: Key, value: Value, weight: number = 1): Value {
    this.#weight += weight;
    for (const [oldest, entry] of this.#entries) {
      if (this.#weight <= this.#capacity) break;
      this.#entries.delete(oldest);
      this.#weight -= entry.weight;
      this.#onEvict?.(oldest, entry.value);
    }
    this.#entries.set(key, { value, weight });
    return value;
  }
}

/** An ordinary expression weighs 1, and a long one as much as the ordinary ones that would fill its memory. */
export function weightOf(source: string): number {
  return 1 + Math.floor(source.length / 1024);
}
