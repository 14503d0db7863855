import numpy as np


def react(u, v, feed, kill):
    lap_u = np.roll(u, 1, 0) + np.roll(u, -1, 0) + np.roll(u, 1, 1) + np.roll(u, -1, 1) - 4 * u
    lap_v = np.roll(v, 1, 0) + np.roll(v, -1, 0) + np.roll(v, 1, 1) + np.roll(v, -1, 1) - 4 * v
    uvv = u * v * v
    u += 0.16 * lap_u - uvv + feed * (1 - u)
    v += 0.08 * lap_v + uvv - (feed + kill) * v


def simulate(start, steps, feed=0.035, kill=0.06):
    v = start.copy()
    u = 1 - 2 * v
    for _ in range(steps):
        react(u, v, feed, kill)
    return v
