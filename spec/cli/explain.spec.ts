import { describe, expect, it } from "vitest";
import { reportText } from "../../src/inspect/report-text.js";
import { reportOf } from "../../src/inspect/report.js";
import { subjectOf } from "../../src/inspect/subject.js";
import { styleFor } from "../../src/cli/terminal.js";
import { ndidx } from "./support.js";

const explain = (line: string) => ndidx(["explain", ...line.split(" ")]);

describe("ndidx explain", () => {
  it.each([
    ["--begin (-2,) --end [0x10] --strides -0b11", /^a\[-2:16:-3\]\n$/],
    ["--begin [] --end []", /^a\[\(\)\]\n$/],
    ["--begin 1 --end 3 --arg img=int8[4]", /^img\[1:3\]\n\n[^]*a view of img/],
    ["--begin 1 --end 3 --arg a=int8[4] --json", /^\{"expression":"a\[1:3\]","dtype":"int8","shape":\[2\]/],
    ["a[0] --emit ast --json", /^\{"source":"a\[0\]"/],
    ["a[9] --arg a=int8[4] --bounds wrap --json", /"shape":\[\]/],
    ["a[i] --arg a=int8[4] --arg i=examples/data/i.npy", /picks: 3 of 4/],
    ["a[i] --arg a=int8[4] --arg i=int32[3]", /depend on values of i/],
  ])("answers %s", async (line, text) => {
    expect(await explain(line)).toMatchObject({ code: 0, stdout: expect.stringMatching(text) });
  });

  it.each([
    ["--begin 1", 2, /both --begin and --end/],
    ["--begin 1,,2 --end 1", 2, /Expected an integer/],
    ["a[0] --end-mask 1", 2, /not both/],
    ["--json", 2, /missing required argument/],
    ["a[0] --emit js --json", 2, /no --json form/],
    ["--begin 1 --end 2 --arg a=[1] --arg b=[1]", 2, /one --arg/],
    ["--begin 1,2 --end 2", 1, /2, 1 and 2/],
    ["--begin 1 --end 2 --strides 0", 1, /strides is 0/],
    ["--begin 0,0 --end 0,0 --ellipsis-mask 3", 1, /more than one bit/],
    ["a[0] --arg a=bool[2] --op div", 1, /bool/],
    ["a[rows] --arg a=int8[2]", 1, /--arg "rows=…"/],
    ["a[i] --arg a=int8[2] --arg i=float32[2]", 1, /give its --arg whole numbers/],
    ["a[:i] --arg a=int8[2] --arg i=[1,2]", 1, /--bounds fill/],
  ])("refuses %s", async (line, code, text) => {
    expect(await explain(line)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(text) });
  });
});

describe("colour", () => {
  const textOn = (output, env) =>
    reportText(reportOf(subjectOf("a[:, 1:, [0, 0]]", { a: "int8[2,3,4]" })), styleFor(output, env));

  it("is for a terminal without NO_COLOR, and moves nothing", () => {
    const [plain, coloured] = [textOn({}, {}), textOn({ isTTY: true }, {})];
    expect(plain).not.toContain("\x1b");
    expect(textOn({ isTTY: true }, { NO_COLOR: "1" })).toBe(plain);
    expect(coloured).not.toBe(plain);
    expect(coloured.replaceAll("\x1b", "").replace(/\[\d+m/g, "")).toBe(plain);
  });
});
