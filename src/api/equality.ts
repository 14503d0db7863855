/**
 * Makes `toEqual` of Vitest and Jest compare tensors by value. Left alone, they iterate down to the 0-d tensors, which
 * refuse that, and they hold a view's whole storage and strides against the other's.
 */
import { Strided } from "../../runtime/array/strided.js";
import { contentOf } from "../../runtime/array/wrap.js";
import { ENGINE, type Held } from "../engine/engine.js";

interface TesterContext {
  equals(a: unknown, b: unknown, testers?: readonly Tester[]): boolean;
}

/** Gives undefined for values that it has no opinion on. */
type Tester = (this: TesterContext, a: unknown, b: unknown, testers?: readonly Tester[]) => boolean | undefined;

/** Where both runners keep what `expect.addEqualityTesters` is given. */
const MATCHERS = Symbol.for("$$jest-matchers-object");

function isOnHost(value: unknown): boolean {
  return contentOf(value) instanceof Strided;
}

function isOnDevice(value: unknown): boolean {
  return (contentOf(value) as Partial<Held> | null | undefined)?.[ENGINE]?.onDevice === true;
}

/** What counts of a tensor or a variable on the host. */
function valueOf(holder: unknown): unknown[] {
  const array = contentOf(holder) as Strided;
  return [(holder as { name?: string }).name, array.dtype, array.shape, array.toArray()];
}

/** The elements on a device cannot be seen without waiting, so such a tensor equals only itself. */
const testTensors: Tester = function (a, b, testers): boolean | undefined {
  if (isOnDevice(a) && isOnDevice(b)) return a === b;
  return isOnHost(a) && isOnHost(b) ? a === b || this.equals(valueOf(a), valueOf(b), testers) : undefined;
};

/** Does nothing outside a test runner. */
export function compareByValueInTests(): void {
  const host = globalThis as { [MATCHERS]?: { customEqualityTesters?: Tester[] } };
  host[MATCHERS]?.customEqualityTesters?.push(testTensors);
}
