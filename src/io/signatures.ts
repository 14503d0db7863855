/** How files start: ours, and those that are often taken for ours. */

export const MAGIC = "\x93NUMPY";
export const ZIP_MAGIC = "PK";

/** So many bytes tell all the signatures apart. */
export const SIGNATURE_BYTES = 9;

/** An archive starts with a member, or if it has none with its end. `PK` alone may be a column's name. */
const ZIP_STARTS = [`${ZIP_MAGIC}\x03\x04`, `${ZIP_MAGIC}\x05\x06`, `${ZIP_MAGIC}\x06\x06`, `${ZIP_MAGIC}\x07\x08`];

const KINDS: readonly (readonly [signature: string, kind: string])[] = [
  [MAGIC, "a .npy file"],
  ...ZIP_STARTS.map((start) => [start, "a zip archive, such as .npz"] as const),
  ["\x1f\x8b", "compressed with gzip, and has to be unpacked first"],
  ["\x89HDF", "an HDF5 file"],
  ["version https:", "text, perhaps a Git LFS pointer whose file was not fetched"],
  ...["\x02", "\x03", "\x04", "\x05"].map(
    (protocol) => [`\x80${protocol}`, "a pickle, which is never loaded"] as const,
  ),
];

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

export function isZip(start: Uint8Array): boolean {
  return ZIP_STARTS.some((signature) => startsWith(start, signature));
}

/** It has no magic string, but the upper half of its header's length is zero, and the header is a JSON object. */
export function isSafetensors(start: Uint8Array): boolean {
  return startsWith(start.subarray(4), "\0\0\0\0{");
}

/** What a file that starts so is, for the message that refuses it. The start may be as short as the magic string. */
export function recognize(start: Uint8Array): string | undefined {
  const length = Math.max(start.length, MAGIC.length);
  const [, kind] = KINDS.find(([signature]) => startsWith(start, signature.slice(0, length))) ?? [];
  return kind && `it is ${kind}`;
}
