/** From a `StridedSlice`, as a TensorFlow graph holds it, back to an index expression. */
import { IndexingError } from "../../runtime/errors/error.js";
import { MASK_NAMES, type MaskName } from "../lower/indexing/decode.js";
import { hasBit, roleOf } from "../lower/indexing/slice-step.js";
import { snakeCase } from "./tensorflow.js";

/** Strides default to 1, and masks to 0. */
export interface GraphSlice extends Partial<Record<MaskName, bigint>> {
  readonly begin: readonly bigint[];
  readonly end: readonly bigint[];
  readonly strides?: readonly bigint[];
}

export interface Decoded {
  readonly expression: string;
  /** A sentence for each mask that has bits with no effect. */
  readonly notes: readonly string[];
}

type Role = ReturnType<typeof roleOf>;

const DECIDED_BY: Record<Role, readonly MaskName[]> = {
  ellipsis: ["ellipsisMask"],
  newaxis: ["newAxisMask"],
  shrink: ["shrinkAxisMask"],
  slice: ["beginMask", "endMask"],
};

function notesOn(name: MaskName, mask: bigint, roles: readonly Role[]): string[] {
  const overruled = roles.flatMap((role, k) =>
    hasBit(mask, k) && !DECIDED_BY[role].includes(name)
      ? `bit ${k} of ${snakeCase(name)} has no effect: ${snakeCase(DECIDED_BY[role][0])} wins`
      : [],
  );
  const isLonger = mask >> BigInt(roles.length) !== 0n;
  return isLonger ? [...overruled, `${snakeCase(name)} has bits past the last entry, with no effect`] : overruled;
}

/** `name` is what the expression calls the tensor. */
export function decodeSlice(name: string, slice: GraphSlice): Decoded {
  const { begin, end, strides = begin.map(() => 1n) } = slice;
  if (end.length !== begin.length || strides.length !== begin.length) {
    const lengths = `${begin.length}, ${end.length} and ${strides.length}`;
    throw new IndexingError("value", `begin, end and strides need the same length, but have ${lengths}`);
  }
  const masks = Object.fromEntries(MASK_NAMES.map((key) => [key, slice[key] ?? 0n])) as Record<MaskName, bigint>;
  const roles = begin.map((_, k) => roleOf(masks, k));
  if (roles.indexOf("ellipsis") !== roles.lastIndexOf("ellipsis"))
    throw new IndexingError("multiple-ellipses", `ellipsis_mask ${masks.ellipsisMask} has more than one bit`);
  const items = roles.map((role, k) => {
    if (role !== "slice") return { ellipsis: "...", newaxis: "None", shrink: String(begin[k]) }[role];
    if (strides[k] === 0n) throw new IndexingError("zero-step", `entry ${k} of strides is 0`);
    const bounds = [hasBit(masks.beginMask, k) ? "" : begin[k], hasBit(masks.endMask, k) ? "" : end[k]];
    return (strides[k] === 1n ? bounds : [...bounds, strides[k]]).join(":");
  });
  return {
    expression: `${name}[${items.join(", ") || "()"}]`,
    notes: MASK_NAMES.flatMap((key) => notesOn(key, masks[key], roles)),
  };
}
