/**
 * Old modules offer large jobs to these routines, and run a plain loop of their own where a routine declines. All of
 * them decline every job.
 */
function decline(..._job: unknown[]): boolean {
  return false;
}

export {
  decline as allWithin,
  decline as fillMask,
  decline as gatherAxes,
  decline as gatherMasked,
  decline as gatherPoints,
  decline as scatterAxes,
  decline as scatterMasked,
  decline as scatterPoints,
};

/** Gives no mask, so that the module fills one itself. */
export function testMask(..._condition: unknown[]): undefined {
  return undefined;
}
