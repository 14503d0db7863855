/** Index transforms: what a step of the plan does to coordinates. They compose, so a whole plan is one. */
import { allOf, TRUE } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";

export interface Location {
  readonly coordinates: readonly Term[];
  /** False where `bounds: "fill"` let an index leave its axis. */
  readonly inside: Term;
}

export interface Transform {
  /** The shape after the step. */
  readonly shape: readonly Term[];
  /** Where an element of the step's result lies in its input. */
  readonly locate: (coordinates: readonly Term[]) => Location;
}

/** Where an element of the last transform's result lies in the input of the first. */
export function locateThrough(transforms: readonly Transform[], coordinates: readonly Term[]): Location {
  return transforms.reduceRight<Location>(
    (later, transform) => {
      const earlier = transform.locate(later.coordinates);
      return { coordinates: earlier.coordinates, inside: allOf([later.inside, earlier.inside]) };
    },
    { coordinates, inside: TRUE },
  );
}
