/* global postMessage */
import { trial } from "./trial.js";

trial().then(
  ({ facts }) => postMessage({ facts }),
  (error) => postMessage({ error: String(error) }),
);
