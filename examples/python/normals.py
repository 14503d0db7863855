import numpy as np


def vertex_normals(vertices, faces):
    a, b, c = vertices[faces].transpose(1, 0, 2)
    face_normals = np.cross(b - a, c - a)  # as long as twice the face's area
    normals = np.zeros_like(vertices)
    np.add.at(normals, faces, face_normals[:, None])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.divide(normals, lengths, out=np.zeros_like(normals), where=lengths > 0)
