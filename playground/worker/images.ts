/** Images as arrays of uint8, [height, width, RGB], and back. */
import type { Strided } from "../../runtime/array/strided.js";
import { tensor } from "../../src/api/create.js";

/** A larger image is scaled down to this many pixels a side. */
const MAX_SIDE = 1600;

/** Browsers draw no canvas that is much longer. */
const MAX_CANVAS = 16_384;

/** The opacity of a pixel that is not picked, of 255. */
const DIMMED = 56;

function paint(width: number, height: number, draw: (context: OffscreenCanvasRenderingContext2D) => void): Strided {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true })!;
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, height);
  draw(context);
  const { data } = context.getImageData(0, 0, width, height);
  return tensor(data, { shape: [height, width, 4] })
    .idx("[..., :3]")
    .copy();
}

export async function decodeImage(file: File): Promise<{ value: Strided; remark?: string }> {
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is neither a .npy nor an image that this browser can read`);
  });
  const scale = Math.min(1, MAX_SIDE / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((size) => Math.max(1, Math.round(size * scale)));
  const remark = scale < 1 ? `Scaled down from ${bitmap.width} × ${bitmap.height}.` : undefined;
  const value = paint(width, height, (context) => context.drawImage(bitmap, 0, 0, width, height));
  bitmap.close();
  return { value, remark };
}

/** Hills at dusk, with the sun to one side so that a flip shows. */
export function sampleImage(): Strided {
  const [width, height] = [320, 200];
  return paint(width, height, (context) => {
    const sky = context.createLinearGradient(0, 0, 0, height);
    ["#35508f", "#e88a72", "#ffd58a"].forEach((colour, k) => sky.addColorStop(k / 3, colour));
    context.fillStyle = sky;
    context.fillRect(0, 0, width, height);
    context.fillStyle = "#fff4cf";
    context.arc(215, 85, 26, 0, 2 * Math.PI);
    context.fill();
    ["#8a6486", "#42607a", "#173f4a"].forEach((colour, k) => {
      context.fillStyle = colour;
      for (let x = 0; x < width; x++)
        context.fillRect(x, 118 + 27 * k + 15 * Math.sin(x / (34 + 11 * k) + 2 * k), 1, height);
    });
  });
}

/** Whether it is grey, RGB or RGBA. */
export function fitsImage({ dtype, shape }: Strided): boolean {
  const [height, width, channels = 1] = shape;
  const isDrawable = [height, width].every((size) => size > 0 && size <= MAX_CANVAS);
  return dtype === "uint8" && shape.length <= 3 && isDrawable && [1, 3, 4].includes(channels);
}

/** With `counts`, which has one for each element, a pixel of which no channel is picked is dimmed. */
export function imageOf(array: Strided, counts?: Uint32Array): ImageData {
  const [height, width, channels = 1] = array.shape;
  const [values, image] = [array.toTypedArray() as Uint8Array, new ImageData(width, height)];
  const { data } = image;
  for (let pixel = 0, at = 0; at < values.length; pixel += 4, at += channels) {
    let isLit = !counts;
    for (let k = 0; counts && k < channels; k++) isLit ||= counts[at + k] > 0;
    for (let k = 0; k < 3; k++) data[pixel + k] = values[at + (channels > 1 ? k : 0)];
    data[pixel + 3] = (isLit ? 255 : DIMMED) * (channels === 4 ? values[at + 3] / 255 : 1);
  }
  return image;
}
