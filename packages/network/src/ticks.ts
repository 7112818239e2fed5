import { roundHalfEven } from "@vspin/base";

/** The nearest whole number of steps. */
export function ticksOf(ms: number, timestepMs: number): number {
  return Math.round(ms / timestepMs);
}

/** A delay as the board holds it: the nearest step with ties to even, and at least one. */
export function delayTicks(ms: number, timestepMs: number): number {
  // The toolchain multiplies by steps per ms, which decides ties: 0.15 * 10 is 1.5, but 0.15 / 0.1 is less.
  return Math.max(1, roundHalfEven(ms * (1 / timestepMs)));
}

/** Whether a time is a whole number of steps, but for the rounding of decimals. */
export function isOnGrid(ms: number, timestepMs: number): boolean {
  const steps = ms / timestepMs;
  return Math.abs(steps - Math.round(steps)) <= 1e-6 * Math.max(1, steps * 1e-6);
}

const NS_PER_MS = 1e6;

/** A tick's time in ms, to the nanosecond, so that tick 3 at a step of 0.1 is 0.3. */
export function msOf(ticks: number, timestepMs: number): number {
  return Math.round(ticks * timestepMs * NS_PER_MS) / NS_PER_MS;
}

/** A delay as the machine builds it: times the steps per ms in s16.15, rounded down, and at least one step. */
export function flooredDelayTicks(ms: number, timestepMs: number): number {
  const raw = (value: number) => roundHalfEven(value * 2 ** 15);
  return Math.max(1, Math.floor((raw(ms) * raw(1 / timestepMs)) / 2 ** 30));
}
