/** Evaluates a lone subscript or a program on `--arg`s. Large files and Zarr folders are read in part. */
import { statSync } from "node:fs";
import { open, type FileHandle } from "node:fs/promises";
import { rootName } from "../api/bindings.js";
import { compile } from "../api/compile.js";
import { SITES } from "../engine/sites.js";
import type { Tensor } from "../api/tensor.js";
import type { Bindings } from "../api/types.js";
import { fileError } from "../io/node/errors.js";
import { detectFormat } from "../io/node/formats.js";
import { fillBy, withFile, type Input } from "../io/node/input.js";
import { npySource } from "../io/node/npy-source.js";
import { readOperand, readOutline } from "../io/node/read.js";
import type { Header } from "../io/npy/header.js";
import { readPaged, type PagedOptions } from "../io/paged/read.js";
import { runOnce, type Outcome } from "../io/paged/program.js";
import { isBlockSource, type BlockSource, type Watch } from "../codegen/paged/source.js";
import { parseScript } from "../parser/parse.js";
import { forProgram, resolveArgs, type Args } from "./args.js";
import { counting } from "./counting.js";
import { withProgress } from "./progress.js";
import { isStandard, type Streams } from "./streams.js";

/** A smaller file is read whole. */
const LARGE_FILE = 2 ** 24;

/** Whether any part of the array can be read alone, and that pays. A member of an `.npz` has a checksum to verify. */
async function isReadInPart(input: Input, path: string): Promise<boolean> {
  if (isStandard(path, "stdin")) return false;
  const stats = statSync(path);
  return stats.isFile() && stats.size > LARGE_FILE && ["npy", "safetensors"].includes(await detectFormat(input, path));
}

/** Lends `use` the operands. `isPaged` says, by its text, of which a source of blocks will do. */
async function withOperands<T>(
  args: Args | undefined,
  streams: Streams,
  isPaged: (text: string) => boolean,
  use: (operands: Record<string, unknown>, watch: Watch) => Promise<T>,
): Promise<T> {
  const handles: FileHandle[] = [];
  const file = async (input: Input, path: string, member?: string): Promise<unknown> => {
    const text = member === undefined ? path : `${path}:${member}`;
    if (!isPaged(text) || !(await isReadInPart(input, path))) return readOperand(input, path, member);
    const header = (await readOutline(input, path, member)) as Header;
    if (header.dtype === "object" || header.dataBytes === 0) {
      return withFile(path, (again) => readOperand(again, path, member));
    }
    const handle = await open(path);
    handles.push(handle);
    return npySource(header, (buffer, position) =>
      fillBy(buffer, async (rest, at) => (await handle.read(rest, 0, rest.length, position + at)).bytesRead).catch(
        (error: unknown) => {
          throw fileError("read", path, error);
        },
      ),
    );
  };
  const blocks = async (source: BlockSource, path: string): Promise<unknown> =>
    isPaged(path) ? source : withProgress(streams.stderr, (watch) => readPaged(source, "[...]", undefined, watch));
  try {
    const operands = await resolveArgs<unknown>(args, streams, { file, blocks, type: counting });
    return await withProgress(streams.stderr, (watch) => use(operands, watch));
  } finally {
    for (const handle of handles) await handle.close();
  }
}

/** Only the array that is indexed is read in part. */
export function evaluateSubscript(
  expression: string,
  args: Args | undefined,
  options: Pick<PagedOptions, "bounds" | "fill">,
  streams: Streams,
): Promise<Tensor> {
  const { recipe } = SITES.numpy.ofText(expression);
  const root = args && rootName(recipe, [...args.keys()]);
  const isRoot = (text: string): boolean => text === args?.get(root as string);
  return withOperands(args, streams, isRoot, async (operands, watch) => {
    const source = operands[root as string];
    return isBlockSource(source)
      ? readPaged(source, expression, operands, { ...options, ...watch })
      : compile(expression)(operands as Bindings, options);
  });
}

export function evaluateProgram(source: string, args: Args | undefined, streams: Streams): Promise<Outcome> {
  const script = parseScript([source]);
  return withOperands(
    args,
    streams,
    () => true,
    (operands, watch) => runOnce(script, forProgram(args, operands), watch),
  );
}
