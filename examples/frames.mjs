// A sound cut into overlapping frames, each under a window.
import { nd } from "ndidx";

/** Interleaved 16-bit samples as [frames, size] in float32. Frame i has its middle at sample i * hop. */
export function toFrames(pcm, { channels = 1, size = 400, hop = 160 } = {}) {
  return nd(
    `
    x = pcm.reshape(-1, channels).mean(axis=1, dtype=np.float32) / 32768
    x = np.append(x[0], x[1:] - 0.97 * x[:-1])  # pre-emphasis
    x = np.pad(x, size // 2, mode="reflect")
    frames = np.lib.stride_tricks.sliding_window_view(x, size)[::hop]
    return frames * np.hanning(size).astype(np.float32)
    `,
    { pcm, channels, size, hop },
  );
}

/** Each frame's level in decibels, and -100 for silence. */
export function loudness(frames) {
  return nd(
    `
    rms = np.sqrt(np.mean(frames**2, axis=1))
    return 20 * np.log10(np.maximum(rms, 1e-5))
    `,
    { frames },
  );
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  // A tenth of a second of a fading tone, at 16 kHz.
  const pcm = Int16Array.from({ length: 1600 }, (_, i) => 30000 * Math.exp(-i / 400) * Math.sin(i / 2));
  const frames = toFrames(pcm);
  console.log("frames:", frames.dtype, frames.shape);
  console.log("decibels:", nd`${loudness(frames)}.round(1)`);
}
