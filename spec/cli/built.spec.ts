/** The built command, with real pipes and exit codes. It needs `npm run build`. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fixture, scratch } from "../io/support.js";

const PICK = `run "a[1:-1:2, ..., tf.newaxis, idx]" --arg idx=examples/data/i.npy`;

function shell(script: string, ...args: string[]) {
  const prelude = `set -o pipefail; ndidx() { "$0" dist/cli.js "$@"; };`;
  return spawnSync("bash", ["-c", prelude + script, process.execPath, ...args], { encoding: "utf8" });
}

describe("dist/cli.js", () => {
  it.each([
    ["files", `ndidx ${PICK} --arg a=examples/data/a.npy -o "$1"`],
    ["standard streams", `cat examples/data/a.npy | ndidx ${PICK} --arg a=- -o /dev/stdout | cat > "$1"`],
    ["pipes with names", `ndidx ${PICK} --arg a=<(cat examples/data/a.npy) -o /dev/fd/3 3>&1 | cat > "$1"`],
  ])("gives NumPy's bytes through %s", (_, script) => {
    const path = scratch()("out.npy");
    expect(shell(script, path)).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(Uint8Array.from(readFileSync(path))).toEqual(fixture("picked"));
  });

  it.each(["--json", "-o -", "-o /dev/fd/1"])("is quiet when the reader of %s leaves early", (option) => {
    const result = shell(`ndidx run "a[:]" --arg "a=int32[1000000]" ${option} | head -c 5 > /dev/null`);
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });

  it("leaves the output whole when the system refuses a write", () => {
    const result = shell(
      `echo old > "$1/out.npy"; (ulimit -f 8; ndidx run "a[:]" --arg "a=int32[100000]" -o "$1/out.npy"); echo $?; ls -A "$1"; cat "$1/out.npy"`,
      scratch()(),
    );
    expect(result.stdout).toBe("1\nout.npy\nold\n");
    expect(result.stderr).toMatch(/^IndexingError: cannot write .*out\.npy: file too large\n$/);
  });

  it("leaves nothing behind when it is interrupted while it writes", () => {
    const script = `
      "$0" dist/cli.js run "a[:]" --arg "a=int32[20000000]" -o "$1/out.json" &
      until [ -s "$1"/.ndidx-* ] || ! kill -0 $!; do sleep 0.01; done
      kill $!; wait $!; echo $?; ls -A "$1"`;
    expect(shell(script, scratch()()).stdout).toBe("143\n");
  });

  it("exits with 2 for bad usage", () => {
    expect(shell("ndidx run")).toMatchObject({ status: 2, stdout: "" });
  });

  it("tells its version", () => {
    const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
    expect(shell("ndidx --version")).toMatchObject({ status: 0, stdout: `${version}\n` });
  });
});
