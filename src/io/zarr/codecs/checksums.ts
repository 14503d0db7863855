/** The codecs that add a checksum of 32 bits. Each is verified. */
import { badFile } from "../../errors.js";
import { choiceOf } from "../fields.js";
import type { ByteCodec, MakeCodec } from "./codec.js";

export function adler32(bytes: Uint8Array): number {
  let [sum, total] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    sum = (sum + bytes[i]) % 65521;
    total = (total + sum) % 65521;
  }
  return total * 65536 + sum;
}

/** As HDF5 has it: over big-endian pairs of bytes, in sums whose carry is added back in. */
export function fletcher32(bytes: Uint8Array): number {
  const carried = (x: number): number => (x & 65535) + (x >>> 16);
  let [sum, total] = [0, 0];
  for (let i = 0; i < bytes.length; i += 2) {
    sum = carried(sum + bytes[i] * 256 + (i + 1 < bytes.length ? bytes[i + 1] : 0));
    total = carried(total + sum);
  }
  return total * 65536 + sum;
}

/** The checksum is little-endian, and lies at the `usual` end of the bytes unless the codec names the other. */
export function checksum(compute: (bytes: Uint8Array) => number, usual: "start" | "end"): MakeCodec {
  return ({ location }): ByteCodec => {
    const isFirst = choiceOf("the place of a checksum", location, [usual, "start", "end"]) === "start";
    const decode = (encoded: Uint8Array): Uint8Array => {
      if (encoded.length < 4) throw badFile("it is too short to hold its checksum");
      const bytes = isFirst ? encoded.subarray(4) : encoded.subarray(0, -4);
      const stored = new DataView(encoded.buffer, encoded.byteOffset).getUint32(isFirst ? 0 : bytes.length, true);
      if (stored !== compute(bytes)) throw badFile("its checksum is wrong");
      return bytes;
    };
    return { kind: "bytes", decode, sizeFor: (size) => size + 4 };
  };
}
