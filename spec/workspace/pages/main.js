// Runs the trial on the page, or in a web worker if the address ends in #worker, and puts the outcome on the body.
/* global document, location, ImageData, Worker */
import { trial } from "./trial.js";

async function onPage() {
  const { w, facts } = await trial();
  const pixels = w.zeros([2, 2, 4], "uint8").data;
  let makesImages = true;
  try {
    new ImageData(new Uint8ClampedArray(pixels.buffer, pixels.byteOffset, pixels.length), 2);
  } catch {
    makesImages = false;
  }
  w.dispose();
  return { facts, makesImages };
}

function inWorker() {
  return new Promise((resolve, reject) => {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  });
}

(location.hash === "#worker" ? inWorker() : onPage())
  .catch((error) => ({ error: String(error) }))
  .then((outcome) => (document.body.dataset.outcome = JSON.stringify(outcome)));
