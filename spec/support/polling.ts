const PAUSE_MS = 0.15;

/**
 * Dawn polls for a device's work from one `setImmediate` to the next, which keeps a core from the software driver and
 * from the other specs. After this, each poll first sleeps for a moment.
 */
export function pollGently() {
  const { setImmediate } = globalThis;
  const never = new Int32Array(new SharedArrayBuffer(4));
  const gentle = (callback, ...args) => {
    const isDawns = callback.name === "" && String(callback).endsWith("{ [native code] }");
    if (isDawns) Atomics.wait(never, 0, 0, PAUSE_MS);
    return setImmediate(callback, ...args);
  };
  globalThis.setImmediate = Object.assign(gentle, setImmediate);
}
