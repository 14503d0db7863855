/** A list of codecs as one decoder. */
import type { Storage } from "../../../../runtime/array/dtypes.js";
import { sizeOf } from "../../../../runtime/array/layout.js";
import { badFile, quoted } from "../../errors.js";
import { crc32, crc32c } from "../../zip/crc.js";
import { checkCount, fromBytes, toBytes } from "../elements.js";
import { blaming } from "../errors.js";
import type { Named } from "../fields.js";
import { borrow, canBorrow } from "./borrowed.js";
import { adler32, checksum, fletcher32 } from "./checksums.js";
import type { ArrayCodec, ByteCodec, ChunkSpec, Codec, MakeCodec, Serializer } from "./codec.js";
import { astype, bitround, delta, fixedScaleOffset, packBits, quantize, scaleOffset } from "./filters.js";
import { bytes, json, vlenBytes, vlenUtf8 } from "./serializers.js";
import { innerCodecsOf, SHARDING, wholeShard } from "./sharding.js";
import { shuffle } from "./shuffle.js";
import { transpose } from "./transpose.js";

/** The codecs that are decoded here. Any other is borrowed from zarrita. */
const CODECS: ReadonlyMap<string, MakeCodec> = new Map<string, MakeCodec>([
  ["transpose", transpose],
  ["scale_offset", scaleOffset],
  ["bitround", bitround],
  ["bytes", bytes],
  ["endian", bytes],
  ["vlen-utf8", vlenUtf8],
  ["vlen-bytes", vlenBytes],
  ["json2", json],
  [SHARDING, (configuration, spec): Promise<Codec> => wholeShard(configuration, spec, chainOf)],
  ["crc32c", checksum((stored) => crc32c(0, stored), "end")],
  ["numcodecs.astype", astype],
  ["numcodecs.bitround", bitround],
  ["numcodecs.delta", delta],
  ["numcodecs.fixedscaleoffset", fixedScaleOffset],
  ["numcodecs.packbits", packBits],
  ["numcodecs.quantize", quantize],
  ["numcodecs.vlen-utf8", vlenUtf8],
  ["numcodecs.vlen-bytes", vlenBytes],
  ["numcodecs.json2", json],
  ["numcodecs.shuffle", shuffle],
  ["numcodecs.adler32", checksum(adler32, "start")],
  ["numcodecs.crc32", checksum((stored) => crc32(0, stored), "start")],
  ["numcodecs.crc32c", checksum((stored) => crc32c(0, stored), "end")],
  ["numcodecs.fletcher32", checksum(fletcher32, "end")],
]);

/** Whether each codec is at hand, those inside shards too. */
export async function canDecode(codecs: readonly Named[]): Promise<boolean> {
  for (const { name, configuration } of codecs) {
    if (!CODECS.has(name) && !(await canBorrow(name))) return false;
    if (name === SHARDING && !(await canDecode(Object.values(innerCodecsOf(configuration)).flat()))) return false;
  }
  return true;
}

/** The codec, whose failures all say its name. */
async function makeCodec(named: Named, spec: ChunkSpec, codecs: readonly Named[]): Promise<Codec> {
  const [subject, make] = [`codec ${quoted(named.name)}`, CODECS.get(named.name)];
  const codec = await blaming(subject, () => make?.(named.configuration, spec) ?? borrow(named, spec, codecs));
  return { ...codec, decode: (encoded: never) => blaming<unknown>(subject, () => codec.decode(encoded)) } as Codec;
}

/** Version 2 lets a filter of elements follow one of bytes. It then takes those bytes for elements. */
function onBytes({ encoded, decode }: ArrayCodec, { type }: ChunkSpec): ByteCodec {
  return { kind: "bytes", decode: async (stored) => toBytes(await decode(fromBytes(stored, encoded.type)), type) };
}

/** All the codecs together, as one serializer. If the list has none, the elements are stored as they are. */
export async function chainOf(codecs: readonly Named[], chunk: ChunkSpec): Promise<Serializer> {
  const arrayCodecs: ArrayCodec[] = [];
  const serializers: Serializer[] = [];
  const byteCodecs: ByteCodec[] = [];
  let spec = chunk;
  for (const named of codecs) {
    const codec = await makeCodec(named, spec, codecs);
    if (codec.kind === "serializer") serializers.push(codec);
    else if (codec.kind === "bytes") byteCodecs.push(codec);
    else {
      if (spec.version === 2 && serializers.length + byteCodecs.length > 0) byteCodecs.push(onBytes(codec, spec));
      else arrayCodecs.push(codec);
      spec = codec.encoded;
    }
  }
  if (serializers.length > 1) throw badFile("more than one of its codecs turns elements into bytes");
  const serializer = serializers[0] ?? bytes({}, arrayCodecs.at(-1)?.encoded ?? chunk);
  const checked = (data: Storage, { type, shape }: ChunkSpec): Storage => checkCount(data, type, sizeOf(shape));
  const decode = async (stored: Uint8Array): Promise<Storage> => {
    for (const codec of byteCodecs.toReversed()) stored = await codec.decode(stored);
    let data = await serializer.decode(stored);
    for (const codec of arrayCodecs.toReversed()) data = await codec.decode(checked(data, codec.encoded));
    return checked(data, chunk);
  };
  const size = byteCodecs.reduce((sofar, { sizeFor }) => sofar && sizeFor?.(sofar), serializer.size);
  return { kind: "serializer", decode, size };
}
