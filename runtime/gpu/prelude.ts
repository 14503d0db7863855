/** The WGSL that every shader starts with: its uniforms, its thread's number, and the ledger of faults. */

export const WORKGROUP_SIZE = 64;

/** The first words of the uniforms. The ledger slots of failed inputs follow the shader's own parameters. */
export const HEADER = ["threads", "ownSlot", "targetSlot", "inheritedAt", "inheritedCount", "extra"] as const;

/**
 * A slot of the ledger holds the best order so far (inverted, so that 0 is no fault), a count, and records of
 * order, fault, element and a wide value. Only a thread that improves the order adds a record, so few are needed.
 */
export const SLOT_WORDS = 256;
export const RECORD_WORDS = 6;
export const RECORDS = Math.floor((SLOT_WORDS - 2) / RECORD_WORDS);

/** The faults that need no description from the host. An inherited fault has order 0, and these have order 1. */
export const FIXED_FAULTS = ["overflow", "zeroDivisor", "fraction"] as const;
export const FIRST_CHECK_ORDER = 2;

const header = (name: (typeof HEADER)[number]): string => `param(${HEADER.indexOf(name)})`;

/** The size of the uniforms with `count` words after the header. It is coarse, since each size is another pipeline. */
export function uniformWords(count: number): number {
  return 256 * Math.ceil((HEADER.length + count) / 256);
}

/** `words` is how many uniforms there are room for. */
export function prelude(words: number): string {
  return `@group(0) @binding(0) var<uniform> params: array<vec4u, ${words / 4}>;
@group(0) @binding(1) var<storage, read_write> ledger: array<atomic<u32>>;

const WORKGROUP_SIZE = ${WORKGROUP_SIZE};
${FIXED_FAULTS.map((name, id) => `const ${name}Fault = ${id}u;`).join("\n")}

fn param(k: u32) -> u32 { return params[k / 4][k % 4]; }
fn own(k: u32) -> u32 { return param(${HEADER.length} + k); }
fn threadCount() -> i32 { return i32(${header("threads")}); }
fn extra() -> u32 { return ${header("extra")}; }
fn threadOf(id: vec3u, groups: vec3u) -> i32 { return i32(id.x + id.y * groups.x * WORKGROUP_SIZE); }

fn hasFailed(slot: u32) -> bool { return slot != 0 && atomicLoad(&ledger[slot * ${SLOT_WORDS}]) != 0; }

fn record(slot: u32, order: u32, fault: u32, element: u32, value: vec3u) {
  let start = slot * ${SLOT_WORDS};
  if (slot == 0 || atomicMax(&ledger[start], ~order) >= ~order) { return; }
  let k = atomicAdd(&ledger[start + 1], 1);
  if (k >= ${RECORDS}) { return; }
  var words = array(order, fault, element, value.x, value.y, value.z);
  for (var w = 0u; w < ${RECORD_WORDS}; w++) { atomicStore(&ledger[start + 2 + k * ${RECORD_WORDS} + w], words[w]); }
}

fn report(order: u32, fault: u32, element: i32, value: vec3u) { record(${header("ownSlot")}, order, fault, u32(element), value); }

// Hands the first fault of one slot on to another, unless that has inherited one already.
fn passOn(origin: u32, slot: u32) {
  if (!hasFailed(origin)) { return; }
  let first = origin * ${SLOT_WORDS} + 2;
  var best = first;
  for (var k = 1u; k < min(atomicLoad(&ledger[first - 1]), ${RECORDS}); k++) {
    let at = first + k * ${RECORD_WORDS};
    if (atomicLoad(&ledger[at]) < atomicLoad(&ledger[best])) { best = at; }
  }
  let value = vec3u(atomicLoad(&ledger[best + 3]), atomicLoad(&ledger[best + 4]), atomicLoad(&ledger[best + 5]));
  record(slot, 0, atomicLoad(&ledger[best + 1]), atomicLoad(&ledger[best + 2]), value);
}

// A result fails if one of its inputs has.
fn inherit(n: i32) {
  if (n != 0) { return; }
  for (var k = 0u; k < ${header("inheritedCount")}; k++) { passOn(param(${header("inheritedAt")} + k), ${header("ownSlot")}); }
}

// Whether thread n of a write has an element, and the checks before it have passed. If not, the target is told.
fn mayWrite(n: i32) -> bool {
  if (n == 0) { passOn(${header("ownSlot")}, ${header("targetSlot")}); }
  return n < threadCount() && !hasFailed(${header("ownSlot")});
}
`;
}

/** An entry point whose body has the thread's number as `n`. */
export function entryPoint(name: string, body: string): string {
  return `@compute @workgroup_size(WORKGROUP_SIZE)
fn ${name}(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let n = threadOf(id, groups);
${body}
}`;
}
