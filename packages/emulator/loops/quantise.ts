// Rounds weights and delays to what the board stores. `src/synapses/quantiser.ts` drives it.
import { WHOLE } from "./whole";

const ONE: f64 = 32768;
const FULL_ENTRY: f64 = 0xffff;
const NOTABLE_MOVE: f64 = 0.05;
/** A delay within this share of a step of the grid is on it. */
const ON_GRID: f64 = 1e-6;

/** One projection's rules, after what they have changed. The driver reads the first eight fields by position. */
@unmanaged
class Rounding {
  zeroedWeights: f64 = 0;
  movedWeights: f64 = 0;
  roundedDelays: f64 = 0;
  clampedDelays: f64 = 0;
  requestedWeight: f64 = 0;
  storedWeight: f64 = 0;
  requestedDelay: f64 = 0;
  storedDelay: f64 = 0;
  weightMove: f64 = 0;
  delayMove: f64 = 0;
  scale: f64 = 0;
  timestepMs: f64 = 0;
  ticksPerMs: f64 = 0;
  onGridMs: f64 = 0;
  shortest: f64 = 0;
  longest: f64 = 0;
  /** The steps per ms in raw s16.15 if delays are rounded down, as the machine does; else 0. */
  flooring: f64 = 0;
  tiesUp: bool = false;
  exact: bool = false;
  throughFixedPoint: bool = false;
}

export function roundingBytes(): usize {
  return offsetof<Rounding>();
}

export function setWeightRules(
  self: Rounding,
  scale: f64,
  exact: bool,
  throughFixedPoint: bool,
  tiesUp: bool,
): void {
  self.tiesUp = tiesUp;
  self.scale = scale;
  self.exact = exact;
  self.throughFixedPoint = throughFixedPoint;
}

export function setDelayRules(
  self: Rounding,
  timestepMs: f64,
  shortest: f64,
  longest: f64,
  floors: bool,
): void {
  self.flooring = floors ? nearest(ONE / timestepMs) : 0;
  self.timestepMs = timestepMs;
  self.ticksPerMs = 1 / timestepMs;
  self.onGridMs = ON_GRID * timestepMs;
  self.shortest = shortest;
  self.longest = longest;
}

function scaledPair(self: Rounding, sizes: v128): v128 {
  const held = self.throughFixedPoint ? times(f64x2.nearest(times(sizes, ONE)), 1 / ONE) : sizes;
  return times(held, self.scale);
}

function times(pair: v128, factor: f64): v128 {
  return f64x2.mul(pair, f64x2.splat(factor));
}

/** In stored units. Unless the machine has rounded it, that is left to whatever holds it. */
export function scaled(self: Rounding, weight: f64): f64 {
  const stored = f64x2.extract_lane(scaledPair(self, f64x2.splat(abs(weight))), 0);
  return self.tiesUp ? floor(stored + 0.5) : stored;
}

/** Numbers are rounded in pairs, so the last of an odd count is repeated. */
function pad(doubles: usize, count: u32): void {
  if (count & 1) store<f64>(doubles + 8 * count, load<f64>(doubles + 8 * count - 8));
}

/** From `count` doubles at `weights` to as many at `into`, in stored units. */
export function roundWeights(self: Rounding, weights: usize, into: usize, count: u32, noted: bool): void {
  pad(weights, count);
  let notable = i64x2(0, 0);
  for (let at: usize = 0; at < 8 * count; at += 16) {
    const sizes = f64x2.abs(v128.load(weights + at));
    let stored = inline.always(scaledPair(self, sizes));
    // The machine rounds a tie up, and the host to even.
    const whole = self.tiesUp ? f64x2.floor(f64x2.add(stored, f64x2.splat(0.5))) : f64x2.nearest(stored);
    if (!self.exact) stored = f64x2.pmin(whole, f64x2.splat(FULL_ENTRY));
    v128.store(into + at, stored);
    notable = v128.or(notable, isNotable(stored, times(sizes, self.scale)));
  }
  if (!noted || !v128.any_true(notable)) return;
  for (let at: usize = 0; at < 8 * count; at += 8)
    noteWeight(self, abs(load<f64>(weights + at)), load<f64>(into + at));
}

function isNotable(stored: v128, wanted: v128): v128 {
  return f64x2.gt(f64x2.abs(f64x2.sub(stored, wanted)), times(wanted, NOTABLE_MOVE));
}

/** Ties go to the larger request, so that the answer does not depend on the order of building. */
function isWorse(move: f64, requested: f64, worstMove: f64, worstRequested: f64): bool {
  return move > worstMove || (move === worstMove && requested > worstRequested);
}

function noteWeight(self: Rounding, requested: f64, units: f64): void {
  if (!v128.any_true(isNotable(f64x2.splat(units), f64x2.splat(requested * self.scale)))) return;
  const stored = units / self.scale;
  if (stored === 0) self.zeroedWeights++;
  else self.movedWeights++;
  const move = abs(stored - requested) / requested;
  if (!isWorse(move, requested, self.weightMove, self.requestedWeight)) return;
  self.weightMove = move;
  self.requestedWeight = requested;
  self.storedWeight = stored;
}

/** From `count` doubles in ms at `delays` to as many 32-bit numbers of ticks at `into`. */
export function roundDelays(self: Rounding, delays: usize, into: usize, count: u32, noted: bool): void {
  pad(delays, count);
  let worst = f64x2(0, 0);
  let offGrid = i64x2(0, 0);
  let lastOff = offGrid;
  const flooring = self.flooring / (ONE * ONE);
  for (let index: u32 = 0; index < count; index += 2) {
    const requested = v128.load(delays + 8 * index);
    const near =
      self.flooring > 0
        ? f64x2.floor(times(f64x2.nearest(times(requested, ONE)), flooring))
        : f64x2.nearest(times(requested, self.ticksPerMs));
    const ticks = f64x2.pmax(f64x2.splat(self.shortest), f64x2.pmin(f64x2.splat(self.longest), near));
    const words = f64x2.add(ticks, f64x2.splat(WHOLE));
    v128.store64_lane(into + 4 * index, i32x4.shuffle(words, words, 0, 2, 0, 2), 0);
    const move = f64x2.abs(f64x2.sub(times(ticks, self.timestepMs), requested));
    lastOff = f64x2.gt(move, f64x2.splat(self.onGridMs));
    offGrid = i64x2.sub(offGrid, lastOff);
    worst = f64x2.pmax(worst, move);
  }
  const off = i64x2.extract_lane(offGrid, 0) + i64x2.extract_lane(offGrid, 1);
  if (!noted || off === 0) return;
  const move = max(f64x2.extract_lane(worst, 0), f64x2.extract_lane(worst, 1));
  // Mostly no delay is clamped and none is the worst so far, and then counting is all there is to do.
  if (move < min(self.delayMove, widestRounding(self))) {
    self.roundedDelays += f64(off + (count & 1 ? i64x2.extract_lane(lastOff, 1) : 0));
    return;
  }
  for (let index: u32 = 0; index < count; index++)
    noteDelay(self, load<f64>(delays + 8 * index), load<i32>(into + 4 * index));
}

/** Rounding down loses up to a step, and the s16.15 factors a little more. */
function widestRounding(self: Rounding): f64 {
  return self.timestepMs * (self.flooring > 0 ? 1.01 : 0.5);
}

function noteDelay(self: Rounding, requested: f64, ticks: i32): void {
  const timestepMs = self.timestepMs;
  const stored = ticks * timestepMs;
  const move = abs(stored - requested);
  if (move <= self.onGridMs) return;
  if (move > widestRounding(self) + self.onGridMs && (ticks > 1 || requested > timestepMs))
    self.clampedDelays++;
  else self.roundedDelays++;
  if (!isWorse(move, requested, self.delayMove, self.requestedDelay)) return;
  self.delayMove = move;
  self.requestedDelay = requested;
  self.storedDelay = stored;
}
