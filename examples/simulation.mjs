// Gray and Scott's reaction and diffusion on a grid, in a workspace.
import { nd } from "ndidx";
import { workspace } from "ndidx/workspace";

/** One step, in place, for the amounts of two chemicals on a grid whose edges wrap around. */
export function react(u, v, feed, kill) {
  nd(
    `
    lap_u = np.roll(u, 1, 0) + np.roll(u, -1, 0) + np.roll(u, 1, 1) + np.roll(u, -1, 1) - 4 * u
    lap_v = np.roll(v, 1, 0) + np.roll(v, -1, 0) + np.roll(v, 1, 1) + np.roll(v, -1, 1) - 4 * v
    uvv = u * v * v
    u += 0.16 * lap_u - uvv + feed * (1 - u)
    v += 0.08 * lap_v + uvv - (feed + kill) * v
    `,
    { u, v, feed, kill },
  );
}

/** The second chemical, `steps` after its amounts were `start`. */
export async function simulate(start, steps, { feed = 0.035, kill = 0.06, threads = 2 } = {}) {
  const w = await workspace({ threads });
  try {
    const v = w.tensor(start);
    const u = w.tensor(nd`1 - 2 * ${v}`);
    for (let step = 0; step < steps; step++) w.scope(() => react(u, v, feed, kill));
    return v.copy(); // out of the workspace
  } finally {
    w.dispose();
  }
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  const start = nd("v = np.zeros((64, 64), np.float32); v[26:38, 26:38] = 0.25; v");
  const v = await simulate(start, 1000);
  const shades = nd`np.digitize(${v}[::2], [0.05, 0.12, 0.2, 0.28])`;
  for (const row of shades.toArray()) console.log(row.map((shade) => " .:o#"[shade]).join(""));
}
