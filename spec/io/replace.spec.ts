import * as fs from "node:fs";
import { afterEach, expect, it, vi } from "vitest";
import { arange } from "../../src/api/index.js";
import { load, save } from "../../src/io/node.js";
import { refusal, scratch } from "./support.js";

vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});
const rename = vi.mocked(fs.renameSync);
afterEach(() => void rename.mockReset());

const failing = (code) => () => {
  throw Object.assign(new Error(`${code}: the file is in use, rename`), { code });
};

function oldFile() {
  const at = scratch();
  fs.writeFileSync(at("a.npy"), "old");
  return [at("a.npy"), at()];
}

it("keeps the owner, the group and the mode, as far as the user may", async () => {
  const [path] = oldFile();
  // Anyone but root can only give a file to another group of their own.
  const [uid, gid] = process.getuid() === 0 ? [1234, 5678] : [process.getuid(), process.getgroups().at(-1)];
  fs.chownSync(path, uid, gid);
  fs.chmodSync(path, 0o2750);
  await save(path, arange(2));
  expect(fs.statSync(path)).toMatchObject({ uid, gid, mode: 0o102750 });
});

it.each(["EPERM", "EACCES", "EBUSY"])("tries the rename again after %s", async (code) => {
  const [path] = oldFile();
  rename.mockImplementationOnce(failing(code)).mockImplementationOnce(failing(code));
  await save(path, arange(2));
  expect([await load(path), rename.mock.calls.length]).toEqual([arange(2), 3]);
});

it.each([
  ["EBUSY", 10],
  ["EXDEV", 1],
])("gives up on %s after %i tries, with the old file whole", async (code, tries) => {
  const [path, folder] = oldFile();
  rename.mockImplementation(failing(code));
  await expect(save(path, arange(2))).rejects.toThrow(refusal("file", /cannot write .*: the file is in use/));
  expect([fs.readdirSync(folder), fs.readFileSync(path, "utf8")]).toEqual([["a.npy"], "old"]);
  expect(rename).toHaveBeenCalledTimes(tries);
});
