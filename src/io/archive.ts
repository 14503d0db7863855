/** Files with several arrays by name: `.npz` and `.safetensors`. */
import { IndexingError } from "../../runtime/errors/error.js";
import type { Strided } from "../../runtime/array/strided.js";
import { asTensor, type Tensor } from "../api/tensor.js";
import type { Seeking } from "./bytes.js";
import { badFile, named, quoted } from "./errors.js";
import type { Header } from "./npy/header.js";

/** One array of an archive, not yet read. */
export interface Member {
  header(): Seeking<Header>;
  array(): Seeking<Strided>;
  /** Throws if the member's bytes are not those that were written. */
  verify?(): Seeking<void>;
}

export type Members = ReadonlyMap<string, Member>;

/** So many names are listed in a message. */
const MAX_LISTED = 50;

function listOf(members: Members): string {
  const names = [...members.keys()].slice(0, MAX_LISTED).map((name) => quoted(name, 200));
  if (members.size > MAX_LISTED) names.push(`and ${members.size - MAX_LISTED} more`);
  return members.size === 0 ? "it has no members" : `its members are ${names.join(", ")}`;
}

/** The member of that name, which may end in `.npy` as in NumPy. With no name, the only one. */
export function findMember(members: Members, name: string | undefined): Member {
  if (name === undefined && members.size === 1) return [...members.values()][0];
  if (name === undefined)
    throw badFile("name one array of the archive after its path, as in file:name", listOf(members));
  const member = members.get(name) ?? members.get(name.replace(/\.npy$/, ""));
  if (!member) throw badFile(`the archive has no member ${quoted(name, 200)}`, listOf(members));
  return member;
}

/** Damage is reported at once. A member that is whole but cannot be read, such as a pickle, throws when it is touched. */
function* propertyOf(name: string, member: Member, path: string | undefined): Seeking<PropertyDescriptor> {
  try {
    return { value: asTensor(yield* member.array()), writable: true };
  } catch (error) {
    if (!(error instanceof IndexingError)) throw error;
    if (member.verify) yield* member.verify();
    const get = (): never => {
      throw path === undefined ? error : named(path, error);
    };
    function set(this: object, value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true });
    }
    return { get, set };
  }
}

/** Each name becomes an own property, even `__proto__`. `path` leads the errors that are thrown later. */
export function* readAll(members: Members, path?: string): Seeking<Record<string, Tensor>> {
  const record: Record<string, Tensor> = {};
  for (const [name, member] of members) {
    Object.defineProperty(record, name, {
      ...(yield* propertyOf(name, member, path)),
      enumerable: true,
      configurable: true,
    });
  }
  return record;
}
