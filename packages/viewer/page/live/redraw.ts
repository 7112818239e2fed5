/** A run that is not paced wants the whole processor, so the page rests this many times as long as it drew. */
const REST_PER_DRAWING = 30;
const LONGEST_REST_MS = 600;

/** Returns how to ask for a drawing. There is at most one per screen refresh, and none in a hidden tab. */
export function createRedraw(paced: boolean, draw: () => void): (urgent: boolean) => void {
  let rest: number | undefined;
  let restUntil = 0;
  let asked = false;

  function drawNow(): void {
    const started = performance.now();
    asked = false;
    draw();
    // This runs after the browser has painted, which is part of the cost.
    setTimeout(() => {
      const now = performance.now();
      restUntil = paced ? 0 : now + Math.min(LONGEST_REST_MS, REST_PER_DRAWING * (now - started));
    });
  }

  return function ask(urgent) {
    if (asked) return;
    clearTimeout(rest);
    const waitMs = urgent ? 0 : restUntil - performance.now();
    asked = waitMs <= 0;
    if (asked) requestAnimationFrame(drawNow);
    else rest = setTimeout(() => ask(true), waitMs);
  };
}
