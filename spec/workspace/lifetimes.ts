/** Workspaces for the specs of lifetimes. */
import { expect, onTestFinished, vi } from "vitest";
import { compileProgram } from "../../src/aot/program.js";
import { workspace, type Workspace, type WorkspaceOptions } from "../../src/workspace/index.js";
import { load } from "../aot/support.js";
import { expectError } from "../support/expect.js";

/** A workspace that lasts as long as the test. */
export async function opened(options: WorkspaceOptions = {}): Promise<Workspace> {
  const w = await workspace({ bytes: 2 ** 22, ...options });
  onTestFinished(() => w.dispose());
  return w;
}

/** Overwrites the room that earlier scopes have used. */
export function dirty(w: Workspace, bytes: number = 2 ** 21): void {
  w.scope(() => void w.zeros(bytes, "uint8").data.fill(0x55));
}

/** What `make` gives in a scope, smuggled past its end. */
export function leaked<T>(w: Workspace, make: () => T): T {
  let made: T | undefined;
  w.scope(() => void (made = make()));
  dirty(w);
  return made as T;
}

/** The buffer of the workspace's memory. */
export function memoryOf(w: Workspace): ArrayBufferLike {
  return w.zeros(1).data.buffer;
}

export function expectEnded(use: () => unknown, why: RegExp = /scope that has ended/): void {
  expect(expectError(use, "value").message).toMatch(why);
}

/** The warnings from now until the test ends. */
export function warnings(): string[] {
  const seen: string[] = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((text) => void seen.push(text));
  onTestFinished(() => spy.mockRestore());
  return seen;
}

/** A program on an int32 vector `a`, compiled ahead of time. */
export const moduleOf = (source: string) => load(compileProgram(source, { a: { dtype: "int32", shape: [null] } }).code);

export const ADDING = { update: { op: "add", inPlace: false } };

export const range = (length: number, item: (k: number) => number = (k) => k): number[] =>
  Array.from({ length }, (_, k) => item(k));
