/** A step of the clock, either way, that ends a stretch. */
export const JUMP_US = 1e6;
/** A stray stamp at either end is this many times farther from the rest than any pause among them, or than a jump. */
const FAR = 10;
/** How many stretches in a row may be strays. */
const MOST_STRAYS = 8;
/** The longest pause across which a wrap to 0 is told from a reset. */
const WRAP_PAUSE_US = 60e6;
/** A clock that comes back from a stray stamp may be this much out of order. */
const SLACK_US = 1000;

/** Events between two jumps of the clock. Times are in microseconds, as written. */
export interface Stretch {
  /** The first event's number or line, and how many events were kept before it. */
  position: number;
  kept: number;
  events: number;
  first: number;
  last: number;
  latest: number;
  /** In the recording's unit. */
  earliestStamp: number;
}

interface Mended extends Stretch {
  /** What is added to its times; NaN for strays. */
  shiftUs: number;
  /** By how much the clock was reset at its start, or 0. */
  backUs: number;
}

/** Finds the strays, and joins the other stretches across wraps and resets. */
export function mendClock(stretches: Stretch[], periodsUs: number[]): Mended[] {
  const stepBetween = (before: Stretch, after: Stretch) => unwrapped(before.last, after.first, periodsUs);
  const sound = new Set(withoutStrayEnds(withoutExcursions(stretches, stepBetween), stepBetween));
  let before: Mended | undefined;
  return stretches.map((stretch) => {
    const mended = { ...stretch, shiftUs: sound.has(stretch) ? 0 : Number.NaN, backUs: 0 };
    if (!sound.has(stretch)) return mended;
    if (before) {
      const step = stepBetween(before, stretch);
      if (step <= -JUMP_US) mended.backUs = -step;
      const gained = mended.backUs > 0 ? before.latest - stretch.first : step - (stretch.first - before.last);
      mended.shiftUs = before.shiftUs + gained;
    }
    before = mended;
    return mended;
  });
}

type StepBetween = (before: Stretch, after: Stretch) => number;

/** The step from one stamp to the next, allowing for a counter that wraps, and for stragglers from before it did. */
function unwrapped(from: number, to: number, periodsUs: number[]): number {
  const step = to - from;
  for (const period of periodsUs) {
    // No clock is reset to far below zero, so a signed count may have wrapped during a pause of any length.
    const isSignedWrap = from > period / 4 && to < -period / 4 && step + period >= 0;
    if (isSignedWrap || (step + period > -JUMP_US && step + period < Math.min(WRAP_PAUSE_US, period / 8)))
      return step + period;
    if (step - period > -JUMP_US && step - period <= 0) return step - period;
  }
  return step;
}

function eventsIn(stretches: Stretch[]): number {
  return stretches.reduce((events, stretch) => events + stretch.events, 0);
}

/** One event, or many with one stamp. */
function isInstant({ first, last, latest }: Stretch): boolean {
  return first === last && first === latest;
}

function isBrief({ first, latest }: Stretch): boolean {
  return latest - first < JUMP_US;
}

/** Leaves out a few events after which the clock goes on from where it was. */
function withoutExcursions(stretches: Stretch[], stepBetween: StepBetween): Stretch[] {
  const sound = stretches.slice(0, 1);
  for (let index = 1; index < stretches.length; index++) {
    const ahead = stretches.slice(index, index + MOST_STRAYS + 1);
    const before = sound[sound.length - 1];
    const strays = ahead.findIndex(
      (after, count) => count > 0 && isExcursion(before, ahead.slice(0, count), after, stepBetween),
    );
    index += Math.max(0, strays);
    sound.push(stretches[index]);
  }
  return sound;
}

function isExcursion(before: Stretch, between: Stretch[], after: Stretch, stepBetween: StepBetween): boolean {
  const [away, across] = [stepBetween(before, between[0]), stepBetween(before, after)];
  // Near a wrap, a zero stamp is close to its neighbours all the same.
  if (Math.abs(away) < JUMP_US && between[0].latest !== 0) return false;
  // A pause of some seconds and then a reset also lead back to the same stamp.
  if (away > 0 && away < FAR * JUMP_US && across <= 0) return false;
  const areInstants = between.every(isInstant);
  const fewestAround = Math.min(before.events, after.events);
  if (across > -SLACK_US && across < Math.max(JUMP_US, Math.abs(away) / FAR)) {
    if (areInstants) return between.length < before.events + after.events;
    return eventsIn(between) < fewestAround && between.every(isBrief);
  }
  // A stray at a reset or in a pause has no such clock to come back to, but lies far to one side of both neighbours.
  const back = across - away;
  const isAside = away * back < 0 && Math.min(Math.abs(away), Math.abs(back)) > FAR * JUMP_US;
  return isAside && areInstants && between.length === 1 && fewestAround > 1;
}

/** Leaves out a few events that come before all others, or after them with an earlier stamp, far from the rest. */
function withoutStrayEnds(stretches: Stretch[], stepBetween: StepBetween): Stretch[] {
  const steps = stretches.slice(1).map((after, index) => stepBetween(stretches[index], after));
  const total = eventsIn(stretches);
  let start = 0;
  for (let count = 1; count <= MOST_STRAYS && count < stretches.length; count++) {
    const [first, step] = [stretches.slice(0, count), steps[count - 1]];
    const pause = steps.slice(count).reduce((longest, next) => Math.max(longest, next), JUMP_US);
    const isFew = first.every(isInstant)
      ? 2 * eventsIn(first) < total || (count === 1 && !isInstant(stretches[1]))
      : step > 0 && 100 * eventsIn(first) <= total && first.every(isBrief);
    if (isFew && Math.abs(step) > FAR * pause) start = count;
  }
  const [before, last] = stretches.slice(start).slice(-2);
  const endsAstray =
    last && isInstant(last) && last.events < before.events && stepBetween(before, last) < -FAR * JUMP_US;
  return stretches.slice(start, endsAstray ? -1 : undefined);
}
