// The next step's button appears where this one was, and a double tap must not take it.
import { redraw } from "./screen.js";

const DOUBLE_TAP_MS = 700;

// True while the buttons that take a step are to be disabled.
export let resting = false;

export async function stepThenRest(takeStep) {
  resting = true;
  redraw();
  try {
    await takeStep();
  } finally {
    setTimeout(() => {
      resting = false;
      redraw();
    }, DOUBLE_TAP_MS);
  }
}
