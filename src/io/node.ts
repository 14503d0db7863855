/** `ndidx/node`: files and checkpoints. */
export { load, restore, save } from "./node/files.js";
export { latestCheckpoint } from "./node/history.js";
export { Saver } from "./node/saver.js";
