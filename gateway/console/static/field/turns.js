// Gives a way to run `work`, never twice at once. Asking while it runs makes it run again afterwards,
// since it may have begun too early to see why. The promise settles when it is at rest.
export function inTurns(work) {
  let running = null;
  let asked = false;

  async function run() {
    try {
      while (asked) {
        asked = false;
        await work();
      }
    } finally {
      running = null;
    }
  }

  return () => {
    asked = true;
    return (running ??= run());
  };
}
