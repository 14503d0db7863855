import numpy as np


def decode(output, min_score):
    rows = output[0].T
    rows = rows[rows[:, 4:].max(axis=1) > min_score]
    scores, classes = rows[:, 4:].max(axis=1), rows[:, 4:].argmax(axis=1)
    centres, sizes = rows[:, :2], rows[:, 2:4]
    boxes = np.hstack([centres - sizes / 2, centres + sizes / 2])
    return boxes, scores, classes


def survivors(boxes, classes, order, max_iou):
    best, rest = order[0], order[1:]
    areas = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1)
    top_left = np.maximum(boxes[best, :2], boxes[rest, :2])
    bottom_right = np.minimum(boxes[best, 2:], boxes[rest, 2:])
    shared = (bottom_right - top_left).clip(min=0).prod(axis=1)
    iou = shared / (areas[best] + areas[rest] - shared)
    return rest[(iou <= max_iou) | (classes[rest] != classes[best])]


def detect(output, min_score=0.25, max_iou=0.45):
    boxes, scores, classes = decode(output, min_score)
    keep = []
    order = np.argsort(-scores, kind="stable")
    while order.size > 0:
        keep.append(order[0])
        order = survivors(boxes, classes, order, max_iou)
    return {"boxes": boxes[keep], "scores": scores[keep], "classes": classes[keep]}
