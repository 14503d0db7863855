// A detector's output to boxes, with the suppression of those that overlap.
import { nd, tensor } from "ndidx";

/** The confident candidates of [1, 4 + classes, n], whose first rows are a centre and a size, with their corners. */
export function decode(output, minScore) {
  return nd(
    `
    rows = output[0].T
    rows = rows[rows[:, 4:].max(axis=1) > min_score]
    scores, classes = rows[:, 4:].max(axis=1), rows[:, 4:].argmax(axis=1)
    centres, sizes = rows[:, :2], rows[:, 2:4]
    boxes = np.hstack([centres - sizes / 2, centres + sizes / 2])
    return boxes, scores, classes
    `,
    { output, min_score: minScore },
  );
}

/** The rest of `order`, without the boxes that overlap its first and are of the same class. */
export function survivors(boxes, classes, order, maxIou) {
  return nd(
    `
    best, rest = order[0], order[1:]
    areas = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1)
    top_left = np.maximum(boxes[best, :2], boxes[rest, :2])
    bottom_right = np.minimum(boxes[best, 2:], boxes[rest, 2:])
    shared = (bottom_right - top_left).clip(min=0).prod(axis=1)
    iou = shared / (areas[best] + areas[rest] - shared)
    return rest[(iou <= max_iou) | (classes[rest] != classes[best])]
    `,
    { boxes, classes, order, max_iou: maxIou },
  );
}

/** The best box for each object, the most confident first. */
export function detect(output, { minScore = 0.25, maxIou = 0.45 } = {}) {
  const [boxes, scores, classes] = decode(output, minScore);
  const keep = [];
  let order = nd`np.argsort(-${scores}, kind="stable")`;
  while (order.size > 0) {
    keep.push(order.idx`[0]`.item());
    order = survivors(boxes, classes, order, maxIou);
  }
  return nd(`{"boxes": boxes[keep], "scores": scores[keep], "classes": classes[keep]}`, {
    boxes,
    scores,
    classes,
    keep,
  });
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  // Two boxes around one object, one of another class in the same place, and a doubtful one.
  const rows = [
    [50, 52, 50, 200], // x
    [50, 51, 50, 120], // y
    [40, 40, 30, 20], // width
    [60, 58, 50, 20], // height
    [0.8, 0.9, 0.1, 0.1], // class 0
    [0.1, 0.1, 0.7, 0.2], // class 1
  ];
  console.log(detect(tensor([rows], { dtype: "float32" })));
}
