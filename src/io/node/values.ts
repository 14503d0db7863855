/** Taking values from variables and tensors, and giving them back, on the host or on a device. */
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { recognize } from "../../../runtime/array/foreign.js";
import { wrap } from "../../../runtime/array/wrap.js";
import { checkLent, outsideScopes } from "../../../runtime/array/rooms.js";
import { tensor } from "../../api/create.js";
import { asTensor, type Tensor } from "../../api/tensor.js";
import type { TensorLike } from "../../api/types.js";
import type { Shaped } from "../../engine/site.js";
import { named, quoted } from "../errors.js";

/** What is used of a `Variable`. On a device its methods return promises. */
export interface VariableLike extends Shaped {
  readonly name: string;
  readValue(): unknown;
  assign(value: Tensor): unknown;
}

/** What is used of a tensor, wherever it is. */
export interface Writable extends Shaped {
  at(source: string): { assign(value: Tensor): unknown };
}

interface OnDevice {
  read(): Promise<Tensor>;
  dispose?(): void;
}

/** What `restore` can fill. */
export type Restorable = VariableLike | Writable;

export type Target = Shaped & Pick<VariableLike, "assign">;

function has<T>(value: unknown, method: keyof T): value is T {
  return typeof (value as T | undefined)?.[method] === "function";
}

export function isVariable(value: unknown): value is VariableLike {
  return has<VariableLike>(value, "readValue");
}

/** A copy in ordinary memory of the value as it is now: nothing is awaited before it is taken. */
export function snapshot(source: unknown): Promise<Tensor> {
  return outsideScopes(() => copyToHost(source));
}

async function copyToHost(source: unknown): Promise<Tensor> {
  if (!isVariable(source)) return has<OnDevice>(source, "read") ? source.read() : tensor(source as TensorLike).copy();
  const value = await source.readValue();
  if (!has<OnDevice>(value, "read")) return value as Tensor;
  try {
    return await value.read();
  } finally {
    value.dispose?.();
  }
}

export function snapshotAll(sources: readonly (readonly [string, unknown])[]): Promise<[string, Tensor][]> {
  return Promise.all(
    sources.map(async ([name, source]): Promise<[string, Tensor]> => {
      try {
        return [name, await snapshot(source)];
      } catch (error) {
        throw named(quoted(name), error);
      }
    }),
  );
}

export function targetOf(name: string, value: unknown): Target {
  if (isVariable(value)) return value;
  const host = wrap(recognize(value));
  if (host) checkLent?.(host.data);
  const array = host ? asTensor(host) : value;
  if (Array.isArray(array) || typeof array !== "object" || !has<Writable>(array, "at")) {
    throw new IndexingError("value", `${quoted(name)} is ${describeValue(value)}, not a variable or a tensor`);
  }
  return { shape: array.shape, dtype: array.dtype, assign: (source) => array.at("[...]").assign(source) };
}
