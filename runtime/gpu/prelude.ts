/** The WGSL that every shader starts with: its uniforms, the points of its thread, and the reporting of faults. */

export const WORKGROUP_SIZE = 64;

/**
 * The uniforms start with this many words. `params[0]` has the first point of the dispatch, the point past its last, how
 * many points a thread takes, and the dispatch's number within its call. `params[1]` is for the runtime's entry points.
 */
export const HEADER_WORDS = 8;

/** The code that reads word `k` of a shader's own uniforms. */
export function ownWord(k: number): string {
  return `params[${(HEADER_WORDS + k) >> 2}].${"xyzw"[k % 4]}`;
}

/** The size of the uniforms with `count` words after the header. It is coarse, since each size is another pipeline. */
export function uniformWords(count: number): number {
  return 64 * Math.ceil((HEADER_WORDS + count) / 64);
}

/** A fault is its number, the point at which it was found, and a wide value. */
export const FAULT_WORDS = 5;

/**
 * A fault slot holds the first fault of a call, or zeros. Its first two words say in which dispatch and at which order that was
 * found, inverted so that the first is the greatest. Then comes a word for each bit of the fault, with the order above
 * that bit. So `atomicMax` leaves the first fault's bits in all of them, however many threads report at once.
 */
export const SLOT_WORDS = 2 + 32 * FAULT_WORDS;

/** The faults that need no description from the host. They have order 1, and the points of checks come after that. */
export const FIXED_FAULTS = ["overflow", "zeroDivisor", "fraction"] as const;
export const FIRST_CHECK_ORDER = 2;
export const MAX_ORDER = 2 ** 31 - 1;

/** `words` is how many uniforms there are room for. */
export function prelude(words: number): string {
  return `@group(0) @binding(0) var<uniform> params: array<vec4u, ${words / 4}>;
@group(0) @binding(1) var<storage, read_write> faultSlot: array<atomic<u32>>;

const WORKGROUP_SIZE = ${WORKGROUP_SIZE};
${FIXED_FAULTS.map((name, id) => `const ${name}Fault = ${id}u;`).join("\n")}

// A 0 that the compiler cannot see. Mixed into a float's bits, it keeps operations from being fused or folded.
var<private> unknownZero: u32;

// A thread's first point, and the point past its last. It takes every 64th, so that neighbours touch neighbouring memory.
fn pointsOf(thread: u32, start: u32, end: u32, perThread: u32) -> vec2i {
  let first = start + (thread & ~${WORKGROUP_SIZE - 1}u) * perThread + (thread & ${WORKGROUP_SIZE - 1});
  return vec2i(min(vec2u(first, first + WORKGROUP_SIZE * perThread), vec2u(end)));
}

fn hasFailed() -> bool { return atomicLoad(&faultSlot[0]) != 0; }

fn report(order: u32, fault: u32, point: i32, value: vec3u) {
  let sequence = ~params[0].w;
  let rank = ${MAX_ORDER} - order;
  if (atomicMax(&faultSlot[0], sequence) > sequence || atomicMax(&faultSlot[1], rank) >= rank) { return; }
  var words = array(fault, u32(point), value.x, value.y, value.z);
  for (var k = 0u; k < ${32 * FAULT_WORDS}; k++) { atomicMax(&faultSlot[2 + k], (rank << 1) | ((words[k >> 5] >> (k & 31)) & 1)); }
}
`;
}

/** An entry point whose body has the number of its `thread`, and that thread's `points` as `pointsOf` gives them. */
export function entryPoint(name: string, body: string): string {
  return `@compute @workgroup_size(WORKGROUP_SIZE)
fn ${name}(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let thread = id.x + id.y * groups.x * WORKGROUP_SIZE;
  let header = params[0];
  let points = pointsOf(thread, header.x, header.y, header.z);
  unknownZero = header.z >> 31;
${body}
}`;
}

/** An entry point that runs `body` with each of its thread's points as `n`. `setup` runs once, before them. */
export function forEachPoint(name: string, setup: string, body: string): string {
  const loop = `  for (var n = points.x; n < points.y; n += WORKGROUP_SIZE) {\n${body}\n  }`;
  return entryPoint(name, setup ? `${setup}\n${loop}` : loop);
}
