/** Runs a vector routine over stretches of the source that are staged in the scratch memory. */
import { OUTPUT, TILE_BYTES, WINDOW } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import { copyBlock, type Target } from "./load.js";
import { walk, type Axis } from "./nest.js";

/** One piece of a nest's inner axes, to be moved once for each position of the outer ones. */
export interface Tile {
  readonly buffer: ArrayBufferLike;
  readonly base: number;
  readonly outer: readonly Axis[];
  /** The tile reads `span` bytes, from `low` bytes past its position on. */
  readonly low: number;
  readonly span: number;
  /** It gives `length` bytes, at most `TILE_BYTES`: the first time at `at`, and then every `pitch` bytes. */
  readonly length: number;
  readonly at: number;
  readonly pitch: number;
}

/** `routine` fills `to` up to `end` from the tile whose position is staged at `from`. */
export function throughWindow(
  into: Target,
  { buffer, base, outer, low, span, length, at, pitch }: Tile,
  routine: (from: number, to: number, end: number) => void,
): void {
  let held = 0;
  const flush = (): void => {
    copyBlock(into.bytes, at, scratch.buffer, OUTPUT, held);
    at += held + pitch - length;
    held = 0;
  };
  walk(outer, base, (position) => {
    copyBlock(scratch.bytes, WINDOW, buffer, position + low, span);
    routine(WINDOW - low, OUTPUT + held, OUTPUT + (held += length));
    if (held >= TILE_BYTES || pitch !== length) flush();
  });
  if (held) flush();
}
