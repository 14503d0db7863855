// Under Deno: prints how each of these programs differs on the device from the CPU.
import { nd } from "ndidx";
import { connect } from "ndidx/webgpu";

const ARRAYS = `
  n = np.arange(200_000, dtype=np.int32)
  {"x": (n % 19).astype(np.float32), "i": n * 7 % 5, "u": n.astype(np.uint8), "q": n[:999] * np.int64(2 ** 33)}`;

// Mesa ends a thread's loops after 65,535 rounds, so each of these would be wrong if one thread did it all.
const PROGRAMS = [
  "np.subtract.at(x, i * 0, 1); x[:2]",
  "np.add.at(x, i * 0, 1); np.add.at(u, i, 1); x[:2], u[:6]",
  "x.sum(), u.argmax(), x.reshape(-1, 2).max(0), (x[:2, None] * x).sum(1), (x + np.complex64(1j) * x).max()",
  "q = q[::-1] * 99_991 + np.arange(600)[:, None]; m = sum_; m.sum(), m.argmax(), (m > 40)[::99, ::99]".replace(
    "sum_",
    [3, 5, 7, 11, 13, 17, 19, 23].map((divisor) => `q % ${divisor}`).join(" + "),
  ),
  "x.cumsum()[::9999], x.argsort()[::9999], x[u > 200][::999], np.bincount(i)",
  "x[i] = u; x[:6], q // 7 % 1000, u[q >> 33], np.sqrt(x[:19]) / 3, x[:19].astype(np.float16) * 2",
];

const gpu = await connect();
gpu.device.addEventListener("uncapturederror", ({ error }) => console.log(error.message));
for (const source of PROGRAMS) {
  const host = nd(ARRAYS);
  const uploaded = Object.entries(host).map(([name, array]) => [name, gpu.upload(array)]);
  const results = [await gpu.nd(source, Object.fromEntries(uploaded))].flat();
  const [got, wanted] = [await Promise.all(results.map((own) => own.read())), [nd(source, host)].flat()].map((all) =>
    JSON.stringify(all),
  );
  console.log(got === wanted ? "same" : `${source}: ${got}, not ${wanted}`);
}
const failed = await gpu.nd("x[i + 3]", { x: gpu.zeros(5), i: gpu.upload(nd(ARRAYS).i) });
console.log(await failed.read().catch(({ message }) => message.split("\n")[0]));
