import numpy as np


def to_frames(pcm, channels=1, size=400, hop=160):
    x = pcm.reshape(-1, channels).mean(axis=1, dtype=np.float32) / 32768
    x = np.append(x[0], x[1:] - 0.97 * x[:-1])  # pre-emphasis
    x = np.pad(x, size // 2, mode="reflect")
    frames = np.lib.stride_tricks.sliding_window_view(x, size)[::hop]
    return frames * np.hanning(size).astype(np.float32)


def loudness(frames):
    rms = np.sqrt(np.mean(frames**2, axis=1))
    return 20 * np.log10(np.maximum(rms, 1e-5))
