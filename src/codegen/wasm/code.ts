/** WebAssembly as trees, which `binary.ts` encodes and `text.ts` prints, and the function that they are collected in. */

export type ValueType = "i32" | "v128";

export interface Code {
  /** An instruction, as the text format names it. */
  readonly name: string;
  readonly args: readonly Code[];
  /** What follows the opcode: a constant, a local's number, an address's offset, lanes, or a vector's bytes. */
  readonly immediates: readonly number[];
  /** Of an `if` or a `loop`. */
  readonly body?: readonly Code[];
}

/** A function from one i32, which is its first local, to one i32. */
export interface Routine {
  readonly locals: readonly { readonly label: string; readonly type: ValueType }[];
  readonly body: readonly Code[];
}

export function op(name: string, ...args: Code[]): Code {
  return { name, args, immediates: [] };
}

export function opWith(name: string, immediates: readonly number[], ...args: Code[]): Code {
  return { name, args, immediates };
}

export function int(value: number): Code {
  return opWith("i32.const", [value | 0]);
}

export function add(x: Code, y: Code | number): Code {
  return y === 0 ? x : op("i32.add", x, typeof y === "number" ? int(y) : y);
}

export function scale(x: Code, factor: number): Code {
  return factor === 1 ? x : op("i32.mul", x, int(factor));
}

export class Writer {
  readonly #locals: Routine["locals"][number][] = [{ label: "parameters", type: "i32" }];
  readonly #start: Code[] = [];
  readonly #atStart = new Map<string, Code>();
  #lines: Code[] = [];

  line(code: Code): void {
    this.#lines.push(code);
  }

  #local(label: string, type: ValueType): Code {
    return opWith("local.get", [this.#locals.push({ label, type }) - 1]);
  }

  set(local: Code, value: Code): void {
    this.line(opWith("local.set", local.immediates, value));
  }

  /** A new local with this value, which may be set again. */
  declare(value: Code, type: ValueType = "v128", label: string = "v"): Code {
    const local = this.#local(label, type);
    this.set(local, value);
    return local;
  }

  /** The value as code that can be used many times. */
  keep(value: Code, type: ValueType = "v128", label?: string): Code {
    return value.name === "local.get" ? value : this.declare(value, type, label);
  }

  /** A value that is worked out once, when the function starts. */
  #once(value: Code, type: ValueType, label: string): Code {
    const key = `${value.name} ${value.immediates.join()}`;
    let local = this.#atStart.get(key);
    if (!local) {
      this.#atStart.set(key, (local = this.#local(label, type)));
      this.#start.push(opWith("local.set", local.immediates, value));
    }
    return local;
  }

  /** A vector of these 16 bytes. */
  constant(bytes: Iterable<number>): Code {
    return this.#once(opWith("v128.const", [...bytes]), "v128", "constant");
  }

  /** What the instruction `load` gives for the parameter that starts at byte `at`. */
  parameter(load: string, at: number): Code {
    return this.#once(opWith(load, [at], opWith("local.get", [0])), load.split(".")[0] as ValueType, "parameter");
  }

  #block(name: string, args: readonly Code[], write: () => void): void {
    const outer = this.#lines;
    const body: Code[] = (this.#lines = []);
    write();
    (this.#lines = outer).push({ name, args, immediates: [], body });
  }

  when(condition: Code, write: () => void): void {
    this.#block("if", [condition], write);
  }

  /** Repeats what `write` adds for as long as `condition` holds. */
  repeat(condition: Code, write: () => void): void {
    this.when(condition, () =>
      this.#block("loop", [], () => {
        write();
        this.line(opWith("br_if", [0], condition));
      }),
    );
  }

  /** Repeats it for as long as a whole `step` from `counter` lies within `size`, and advances the counter. */
  count(counter: Code, size: Code, step: number, write: () => void): void {
    this.repeat(op("i32.le_s", add(counter, step), size), () => {
      write();
      this.set(counter, add(counter, step));
    });
  }

  finish(result: Code): Routine {
    return { locals: this.#locals, body: [...this.#start, ...this.#lines, result] };
  }
}
