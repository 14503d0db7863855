/** Evaluates an expression on `--arg`s. If it indexes a large file or a Zarr folder, that is read in part. */
import { statSync } from "node:fs";
import { open } from "node:fs/promises";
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
import type { BlockSource } from "../codegen/paged/source.js";
import { resolveArgs, type Args } from "./args.js";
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

export async function evaluate(
  expression: string,
  args: Args | undefined,
  options: Pick<PagedOptions, "bounds" | "fill">,
  streams: Streams,
): Promise<Tensor> {
  const { recipe } = SITES.numpy.ofText(expression);
  const rootText = args?.get(rootName(recipe, [...args.keys()]));
  let root: BlockSource | undefined;
  let close: (() => Promise<void>) | undefined;

  const read = (source: BlockSource, text: string, bindings?: unknown): Promise<Tensor> =>
    withProgress(streams.stderr, (watch) => readPaged(source, text, bindings, { ...options, ...watch }));
  const file = async (input: Input, path: string, member?: string): Promise<unknown> => {
    const isRoot = rootText === (member === undefined ? path : `${path}:${member}`);
    if (!isRoot || !(await isReadInPart(input, path))) return readOperand(input, path, member);
    const header = (await readOutline(input, path, member)) as Header;
    if (header.dtype === "object" || header.dataBytes === 0) {
      return withFile(path, (again) => readOperand(again, path, member));
    }
    const handle = await open(path);
    close = (): Promise<void> => handle.close();
    return (root = npySource(header, (buffer, position) =>
      fillBy(buffer, async (rest, at) => (await handle.read(rest, 0, rest.length, position + at)).bytesRead).catch(
        (error: unknown) => {
          throw fileError("read", path, error);
        },
      ),
    ));
  };
  const blocks = async (source: BlockSource, path: string): Promise<unknown> =>
    path === rootText ? (root = source) : read(source, "[...]");

  try {
    const bindings = await resolveArgs<unknown>(args, streams, { file, blocks, type: counting });
    return root ? await read(root, expression, bindings) : compile(expression)(bindings as Bindings, options);
  } finally {
    await close?.();
  }
}
