/** How files start: ours, and those that are often taken for ours. */

export const MAGIC = "\x93NUMPY";
export const ZIP_MAGIC = "PK";

/** So many bytes tell all the signatures apart. */
export const SIGNATURE_BYTES = MAGIC.length;

const KINDS: readonly (readonly [signature: string, kind: string])[] = [
  [MAGIC, "a .npy file"],
  [ZIP_MAGIC, "a zip archive, such as .npz"],
  ["\x1f\x8b", "compressed with gzip, and has to be unpacked first"],
  ["\x89HDF", "an HDF5 file"],
  ["versio", "text, perhaps a Git LFS pointer whose file was not fetched"],
  ...["\x02", "\x03", "\x04", "\x05"].map(
    (protocol) => [`\x80${protocol}`, "a pickle, which is never loaded"] as const,
  ),
];

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

/** What a file that starts so is, for the message that refuses it. */
export function recognize(start: Uint8Array): string | undefined {
  const [, kind] = KINDS.find(([signature]) => startsWith(start, signature)) ?? [];
  return kind && `it is ${kind}`;
}
