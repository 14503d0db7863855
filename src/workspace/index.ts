/** The entry `ndidx/workspace`. */
export { workspace, type Workspace, type WorkspaceOptions } from "./workspace.js";
