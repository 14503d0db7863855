/** Compiles modules and runs them in this process, on the runtime's sources. */
import { expect } from "vitest";
import * as runtime from "../../runtime/index.js";
import { compileModule } from "../../src/aot/compile.js";
import { parseType } from "../../src/api/type-text.js";
import { itemsOf } from "../support/expect.js";

/** The default export of a compiled module's text. */
export function load(code) {
  const [statement, names] = /^import \{ (.*) \} from "ndidx\/runtime";$/m.exec(code);
  expect(Object.keys(runtime)).toEqual(expect.arrayContaining(names.split(", ")));
  const body = code.replace(statement, "").replace(/^export default /m, "return ");
  return new Function(`{ ${names} }`, `return (() => { "use strict"; ${body} })();`)(runtime);
}

/** Types are written as on the command line. */
export function textsOf(source, types, options = {}) {
  const parsed = Object.entries(types).map(([name, text]) => [name, text && parseType(text)]);
  return compileModule(source, Object.fromEntries(parsed), options);
}

export const compiled = (source, types, options = {}) => load(textsOf(source, types, options).code);

/** A module for a random case's source, dtypes and ranks, with every size open. */
export function compiledFor({ source, operand, bindings }, options = {}) {
  const typeOf = (value) =>
    typeof value === "object"
      ? { dtype: value.dtype, shape: value.shape.map(() => null) }
      : { dtype: "int64", shape: [] };
  const types = Object.entries({ a: operand, ...bindings }).map(([name, value]) => [name, typeOf(value)]);
  return load(compileModule(source, Object.fromEntries(types), options).code);
}

/** What a call gives or throws, as plain data. */
export function outcomeOf(call) {
  try {
    const result = call();
    return { dtype: result.dtype, shape: result.shape, items: itemsOf(result) };
  } catch (error) {
    if (!(error instanceof runtime.IndexingError)) throw error;
    return { code: error.code, message: error.message };
  }
}
