// A mesh's normals.
import { nd, tensor } from "ndidx";

/** The unit normal at each of [n, 3] vertices, from the [m, 3] faces around it by their areas. Zero if it has none. */
export function vertexNormals(vertices, faces) {
  return nd(
    `
    a, b, c = vertices[faces].transpose(1, 0, 2)
    face_normals = np.cross(b - a, c - a)  # as long as twice the face's area
    normals = np.zeros_like(vertices)
    np.add.at(normals, faces, face_normals[:, None])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.divide(normals, lengths, out=np.zeros_like(normals), where=lengths > 0)
    `,
    { vertices, faces },
  );
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  // A tetrahedron, in the flat buffers that WebGL takes.
  const positions = new Float32Array([1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1]);
  const indices = new Uint16Array([0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2]);
  console.log(vertexNormals(tensor(positions, { shape: [-1, 3] }), tensor(indices, { shape: [-1, 3] })));
}
