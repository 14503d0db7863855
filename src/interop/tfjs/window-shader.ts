/** A shader for tfjs's WebGL backend that copies from a packed texture, and works out every position in integers. */
import { sizeOf } from "../../../runtime/array/layout.js";

/**
 * The source is seen as rows of `from` elements, and the result as rows of `to`. A row of the result starts `shift`
 * elements into the source's, and has zeros where that has no elements.
 */
export interface Window {
  readonly from: number;
  readonly to: number;
  readonly shift: number;
}

/** Packing concerns the last two axes, so the others can be seen as one. */
export type Batched = [batch: number, rows: number, columns: number];

export function batched(shape: readonly number[]): Batched {
  return [sizeOf(shape.slice(0, -2)), shape.at(-2) ?? 1, shape.at(-1) ?? 1];
}

/** A `GPGPUProgram`. `shift` is a uniform, so that one program serves every offset. */
export function windowShader(source: Batched, result: Batched, packedOutput: boolean, { from, to }: Window): object {
  const [, rows, columns] = result;
  const texel = `vec4(
    elementAt(k),
    at.z + 1 < ${columns} ? elementAt(k + 1) : 0.,
    at.y + 1 < ${rows} ? elementAt(k + ${columns}) : 0.,
    at.z + 1 < ${columns} && at.y + 1 < ${rows} ? elementAt(k + ${columns} + 1) : 0.)`;
  const userCode = `
    float sourceAt(int k) {
      int row = imod(k / ${source[2]}, ${source[1]});
      int column = imod(k, ${source[2]});
      vec4 texel = getSource(k / ${source[1] * source[2]}, row, column);
      vec2 pair = imod(row, 2) == 0 ? texel.xy : texel.zw;
      return imod(column, 2) == 0 ? pair.x : pair.y;
    }

    float elementAt(int k) {
      int column = imod(k, ${to}) + shift;
      return column >= 0 && column < ${from} ? sourceAt(k / ${to} * ${from} + column) : 0.;
    }

    void main() {
      ivec3 at = getOutputCoords();
      int k = (at.x * ${rows} + at.y) * ${columns} + at.z;
      setOutput(${packedOutput ? texel : "elementAt(k)"});
    }`;
  return {
    variableNames: ["source"],
    customUniforms: [{ name: "shift", type: "int" }],
    packedInputs: true,
    packedOutput,
    outputShape: result,
    userCode,
  };
}
