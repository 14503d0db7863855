/** The worker, which does all that can take long. */
import type { Question } from "../messages.js";
import { answer } from "./answer.js";

addEventListener("message", ({ data }: MessageEvent<Question>) => {
  void answer(data).then((reply) => postMessage(reply));
});
