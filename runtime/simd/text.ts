/** Pieces of WebAssembly text that the `*.wat.ts` sources share. Only `npm run build:simd` runs them. */
import { PAGES } from "./areas.js";

export function moduleOf(...functions: string[]): string {
  return `(module (import "scratch" "memory" (memory ${PAGES} ${PAGES})) ${functions.join("\n")})`;
}

/** Parameters of type i32. */
export function params(...names: string[]): string {
  return names.map((name) => `(param $${name} i32)`).join(" ");
}

export function unroll(times: number, body: (round: number) => string): string {
  return Array.from({ length: times }, (_, round) => body(round)).join("\n");
}

/** Adds a constant or an expression to an i32 local. */
export function advance(local: string, by: number | string): string {
  return `(local.set $${local} (i32.add (local.get $${local}) ${typeof by === "number" ? `(i32.const ${by})` : by}))`;
}

/** Runs `body` until the local `pointer` has reached the local `$end`, and at least once. */
export function untilEnd(pointer: string, body: string): string {
  return `(loop $next ${body} (br_if $next (i32.lt_u (local.get $${pointer}) (local.get $end))))`;
}
