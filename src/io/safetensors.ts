/** `.safetensors`: the length of a header in 8 bytes, the header in JSON, and then each array, little-endian and in C order. */
import type { DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { denseStrides, formatShape, sizeOf } from "../../runtime/array/layout.js";
import { checkIntegers, checkSize } from "../../runtime/array/wrap.js";
import type { Member, Members } from "./archive.js";
import { bytesAt, cutShort, known, readFrom, type Seeking } from "./bytes.js";
import { badFile, naming, quoted } from "./errors.js";
import { isCounts, JsonParser, type Json } from "./json/parse.js";
import { readData } from "./npy/data.js";
import { descriptorOf } from "./npy/descriptor.js";
import type { Header } from "./npy/header.js";
import { isSafetensors, recognize, SIGNATURE_BYTES } from "./signatures.js";
import { decodeText } from "./text.js";

const LENGTH_BYTES = 8;

/** The format's own limit. */
const MAX_HEADER_BYTES = 100_000_000;

const DTYPES_BY_NAME: ReadonlyMap<string, DType> = new Map(
  Object.entries({
    BOOL: "bool",
    I8: "int8",
    U8: "uint8",
    I16: "int16",
    U16: "uint16",
    I32: "int32",
    U32: "uint32",
    I64: "int64",
    U64: "uint64",
    F16: "float16",
    BF16: "float32",
    F32: "float32",
    F64: "float64",
    C64: "complex64",
  } as const),
);

/** What the header says of one array. `start` and `end` count bytes from the start of the file. */
interface Entry {
  readonly name: string;
  readonly type: string;
  readonly shape: readonly number[];
  readonly start: number;
  readonly end: number;
}

function entryOf(name: string, fields: Json, dataStart: number): Entry {
  const { dtype: type, shape, data_offsets: offsets } = Object(fields) as Partial<Record<string, Json>>;
  if (
    typeof type !== "string" ||
    !isCounts(shape) ||
    !isCounts(offsets) ||
    offsets.length !== 2 ||
    offsets[0] > offsets[1]
  ) {
    throw badFile(`${quoted(name, 200)} has no valid dtype, shape and data_offsets in the header`);
  }
  return { name, type, shape, start: dataStart + offsets[0], end: dataStart + offsets[1] };
}

function parseEntries(bytes: Uint8Array): Entry[] {
  const entries: Entry[] = [];
  const parser = new JsonParser(decodeText(bytes));
  parser.entries((name) => {
    if (name === "__metadata__") parser.value(0);
    else entries.push(entryOf(name, parser.value(2), LENGTH_BYTES + bytes.length));
  });
  parser.scanner.expectEnd();
  return entries;
}

/** The format has no checksum, but its arrays follow one another with no gap. So a damaged offset shows. */
function checkPlaces(entries: readonly Entry[], dataStart: number, size: number): void {
  let next = dataStart;
  for (const { name, start, end } of entries.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (start !== next) throw badFile(`${quoted(name, 200)} does not start where the array before it ends`);
    next = end;
  }
  if (next > size) throw badFile(`the file is cut short: its header claims ${next} bytes, but it has ${size}`);
}

function headerOf({ type, shape: sizes, start, end }: Entry): Header {
  const dtype = DTYPES_BY_NAME.get(type);
  if (!dtype)
    throw badFile(`the dtype ${quoted(type)} is not supported`, "save the array as float16, bfloat16 or float32");
  const shape = checkSize(checkIntegers("the shape", sizes));
  const descriptor = type === "BF16" ? { ...descriptorOf("uint16"), dtype, isBfloat16: true } : descriptorOf(dtype);
  const dataBytes = sizeOf(shape) * descriptor.itemBytes;
  if (dataBytes !== end - start) {
    throw badFile(`${type}${formatShape(shape)} takes ${dataBytes} bytes, but its data_offsets give it ${end - start}`);
  }
  return { ...descriptor, shape, strides: denseStrides(shape), dataStart: start, dataBytes };
}

/** Its header's `dataStart` counts from the start of the file, so any part of it can be read. */
function memberOf(entry: Entry): Member {
  const outline = (): Header => naming(quoted(entry.name, 200), () => headerOf(entry));
  // A size that is wrong is damage, and is reported at once. A dtype that we lack is not.
  if (DTYPES_BY_NAME.has(entry.type)) outline();
  return {
    header: () => known(outline()),
    array: () => readFrom(entry.start, readData(outline(), entry.end - entry.start)),
  };
}

export function* readSafetensors(size: number): Seeking<Members> {
  if (size === 0) throw badFile("the file is empty");
  if (size < SIGNATURE_BYTES) throw cutShort();
  const start = yield* bytesAt(0, SIGNATURE_BYTES);
  if (!isSafetensors(start)) throw badFile("not in the safetensors format", recognize(start));
  const length = new DataView(start.buffer).getUint32(0, true);
  if (LENGTH_BYTES + length > size) throw cutShort();
  if (length > MAX_HEADER_BYTES) {
    throw new IndexingError(
      "limit",
      `the safetensors header has ${length} bytes, past the limit of ${MAX_HEADER_BYTES}`,
    );
  }
  const header = yield* bytesAt(LENGTH_BYTES, length);
  const entries = naming("the safetensors header is damaged", () => parseEntries(header));
  checkPlaces(entries, LENGTH_BYTES + length, size);
  return new Map(entries.map((entry) => [entry.name, memberOf(entry)]));
}
