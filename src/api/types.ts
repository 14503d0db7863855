/** What a program may pass in, and what it gets back. */
import type { Complex, DType, Storage, TypedArray } from "../../runtime/array/dtypes.js";
import type { ForeignTensor } from "../../runtime/array/foreign.js";
import type { UpdateOptions } from "../../runtime/call/options.js";
import type { ReadOptions } from "../../runtime/call/output.js";
import type { Slice } from "../../runtime/program/results.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { CONTENT, Wrappable } from "../../runtime/array/wrap.js";
import type { DeviceArray, Later } from "../engine/engine.js";
import type { Tensor } from "./tensor.js";

export type NestedOf<T> = T | readonly NestedOf<T>[];

/** A variable, as far as it stands for a tensor. */
export interface Holder<T> {
  readonly [CONTENT]: T;
}

/** Anything that becomes a tensor on the host. */
export type TensorLike =
  | NestedOf<number | bigint | boolean | Complex | TypedArray | Strided>
  | Uint8ClampedArray
  | Wrappable
  | ForeignTensor
  | Holder<Strided>;

/** What may stand in a hole or a binding. `null` is None. */
export type IndexOperand = TensorLike | null | Slice | readonly IndexOperand[];

/** What a program takes besides: a string, a list of tensors, and an object whose properties it reads. */
export type ProgramOperand = IndexOperand | string | object;

export type Bindings<Operand = IndexOperand> = Readonly<Record<string, Operand>>;

/** The options of `at`. Each method of the selection takes those that it knows, unless it is given others. */
export type SelectionOptions<Out> = ReadOptions<Out> & UpdateOptions;

/** Anything that becomes a tensor, on the host or on a device. */
export type Input = TensorLike | DeviceArray | Holder<DeviceArray>;

export type ContentOf<X> = X extends Holder<infer T> ? T : X;

/** What can go into one call with `X`. Beside a tensor on the host, nothing is on a device. */
export type Beside<X> = ContentOf<X> extends DeviceArray ? Input : TensorLike;

interface Unchecked extends Record<Exclude<DType, "object">, never> {
  object: unknown;
}

/** What can be written into `X`, which has dtype `D`. */
export type ValueFor<X, D extends DType = DTypeOf<ContentOf<X>>> = Beside<X> | Unchecked[D];

/** The tensor that `X` is, holds or becomes. */
export type TensorOf<X> = ContentOf<X> extends DeviceArray ? ContentOf<X> : Tensor<DTypeOf<ContentOf<X>>>;

/** What a function of `X` returns. */
export type Output<X> = Later<ContentOf<X>, TensorOf<X>>;

/** A tensor of dtype `D` where `T` is. */
export type WithDType<T, D extends DType> = T extends DeviceArray ? T : Tensor<D>;

type BareDType = Exclude<DType, "bool" | "float16" | "complex64" | "complex128" | "object">;

type DTypeOfStorage<S> = S extends Uint8ClampedArray
  ? "uint8"
  : { [D in BareDType]: S extends Storage<D> ? D : never }[BareDType];

/** The dtype of an ONNX tensor's `type`. */
type DTypeOfOnnx<T> = T extends DType ? T : T extends "string" ? "object" : string extends T ? DType : never;

/** The dtype of a scijs array's storage. */
type DTypeOfScijs<S> = S extends ArrayBufferView ? DTypeOfStorage<S> : S extends readonly unknown[] ? "object" : never;

/** The dtype that `tensor` gives `values` when it is told none. */
export type DTypeOf<V> = V extends { readonly dtype: infer D extends DType }
  ? D
  : V extends { readonly dims: unknown; readonly type: infer T }
    ? DTypeOfOnnx<T>
    : V extends { readonly stride: unknown; readonly data: infer S }
      ? DTypeOfScijs<S>
      : V extends ArrayBufferView
        ? DTypeOfStorage<V>
        : V extends { readonly data: infer S extends ArrayBufferView }
          ? "dtype" extends keyof V
            ? DType
            : DTypeOfStorage<S>
          : V extends NestedOf<number>
            ? "float64"
            : V extends NestedOf<boolean>
              ? "bool"
              : V extends NestedOf<bigint>
                ? "int64"
                : V extends NestedOf<Complex>
                  ? "complex128"
                  : V extends NestedOf<string>
                    ? "object"
                    : DType;

/** The dtype of a binding. Unlike in `tensor`, numbers are integers if they are all whole. */
type DTypeOfBinding<V> =
  V extends NestedOf<boolean>
    ? "bool"
    : V extends NestedOf<number | bigint>
      ? "int32" | "int64" | "uint64" | "float64"
      : DTypeOf<ContentOf<V>>;

/** The name before the first subscript or mode. */
type RootOf<Source> = Source extends `${infer Head}[${string}`
  ? Head extends `${infer Name}.${string}`
    ? Name
    : Head
  : string;

/** The dtype that an expression gives: that of its root, or where the text does not show which that is, of any binding. */
export type DTypeOfRoot<Source extends string, B> = DTypeOfBinding<
  NonNullable<RootOf<Source> extends keyof B ? B[RootOf<Source>] : B[keyof B]>
>;

/** Whether `Text` has at most nine characters. A whole number that short fits int32. */
type IsShort<Text, Seen extends unknown[] = []> = Text extends `${string}${infer Rest}`
  ? Seen["length"] extends 9
    ? false
    : IsShort<Rest, [...Seen, unknown]>
  : true;

/** The dtypes that one argument of `arange` allows. Only a literal rules one out. */
type BoundDType<N extends number> = N extends unknown
  ? `${N}` extends `${string}e+${string}`
    ? "int32" | "float64"
    : `${N}` extends `${string}${"." | "e-"}${string}`
      ? "float64"
      : [`${N}`, IsShort<`${N}`>] extends [`${bigint}`, true]
        ? "int32"
        : "int32" | "float64"
  : never;

/** int32 if all the arguments allow it, and float64 if any does. */
export type RangeDType<Start extends number, Stop extends number, Step extends number> =
  ("int32" & BoundDType<Start> & BoundDType<Stop> & BoundDType<Step>) | ("float64" & BoundDType<Start | Stop | Step>);
