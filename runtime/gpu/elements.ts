/** Reads back the single elements that the host has to know, such as one that is a size. */
import { DTYPES, type DType, type Storage } from "../array/dtypes.js";
import { readElement } from "../array/elements.js";
import { wait, type Task } from "../call/task.js";
import { toInt } from "../scalar/math.js";
import type { Scalar } from "../scalar/operations.js";
import { fetch } from "./array.js";
import { Block } from "./block.js";
import type { Call } from "./call.js";
import type { Placed } from "./program.js";

/** An element that has been asked for. Several that are asked for in a row come back after one submit. */
export interface Question {
  value: Scalar | Promise<Scalar>;
}

/** An element as a program computes with it, or one part of a complex one. */
export function scalarAt(data: Storage, dtype: DType, position: number, lane: number): Scalar {
  const item = readElement(data, dtype, position) as Scalar | boolean | { re: number; im: number };
  if (typeof item === "object") return lane ? item.im : item.re;
  return typeof item === "bigint" ? toInt(item) : Number(item);
}

export class Elements {
  readonly #call: Call;
  readonly #asked = new Map<Block, Map<string, Question>>();
  #waiting: Question[] = [];

  constructor(call: Call) {
    this.#call = call;
  }

  /** A position outside the storage gives 0. It is that of a branch that is not taken. */
  ask(data: Placed["data"], dtype: DType, position: number, lane: number): Question {
    const [own, { bytes }] = [this.#call.locate(data), DTYPES[dtype]];
    const length = (own instanceof Block ? own.buffer.size : own.byteLength) / bytes;
    if (!(position >= 0 && position + 1 <= length)) return { value: 0 };
    if (!(own instanceof Block)) return { value: scalarAt(own, dtype, position, lane) };
    const [known, key] = [this.#asked.get(own) ?? new Map<string, Question>(), `${dtype} ${position} ${lane}`];
    if (!known.has(key)) {
      const { failures } = this.#call;
      const value = fetch(own, { dtype, shape: [], strides: [], offset: position }, [failures.slot]).then((element) =>
        scalarAt(element.data, dtype, element.offset, lane),
      );
      value.catch(() => undefined);
      failures.isUntold = false;
      this.#asked.set(own, known.set(key, { value }));
      this.#waiting.push(known.get(key) as Question);
    }
    return known.get(key) as Question;
  }

  *answer(question: Question): Task<Scalar> {
    const waiting = this.#waiting.splice(0);
    const values = waiting.length > 0 ? yield* wait(Promise.all(waiting.map(async ({ value }) => value))) : [];
    waiting.forEach((own, k) => (own.value = values[k]));
    return question.value as Scalar;
  }

  /** Has the elements of one block, or else of all, read back anew. */
  forget(block?: Block): void {
    for (const own of this.#asked.keys()) if (!block || own.buffer === block.buffer) this.#asked.delete(own);
  }
}
