// What `trial` finds where all goes well, and where the caller is alone.
export const TWO_THREADS = { threads: 2, isRight: true, isShared: true, workersDidTiles: true };
export const ONE_THREAD = { threads: 1, isRight: true, isShared: false, workersDidTiles: false };
