/** Writes `runtime/simd/binaries.ts`. Run it after changing a vector routine, and commit the result. */
import { writeFileSync } from "node:fs";
import { binariesSource } from "./simd-binaries.js";

writeFileSync(new URL("../runtime/simd/binaries.ts", import.meta.url), binariesSource());
