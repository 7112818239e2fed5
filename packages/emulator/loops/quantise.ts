// Rounds weights and delays to what the board stores. `src/synapses/quantiser.ts` drives it.

const ONE: f64 = 32768;
const FULL_ENTRY: f64 = 0xffff;
const NOTABLE_MOVE: f64 = 0.05;
/** A delay within this share of a step of the grid is on it. */
const ON_GRID: f64 = 1e-6;
/** Adding this to a small whole number leaves that number in the sum's low 32 bits. */
const WHOLE: f64 = 6755399441055744;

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
  shortest: i32 = 0;
  longest: i32 = 0;
  exact: bool = false;
  throughFixedPoint: bool = false;
}

export function roundingBytes(): usize {
  return offsetof<Rounding>();
}

export function setWeightRules(self: Rounding, scale: f64, exact: bool, throughFixedPoint: bool): void {
  self.scale = scale;
  self.exact = exact;
  self.throughFixedPoint = throughFixedPoint;
}

export function setDelayRules(self: Rounding, timestepMs: f64, shortest: i32, longest: i32): void {
  self.timestepMs = timestepMs;
  self.shortest = shortest;
  self.longest = longest;
}

/** In stored units, before the last rounding. */
export function scaled(self: Rounding, weight: f64): f64 {
  const size = abs(weight);
  return (self.throughFixedPoint ? nearest(size * ONE) / ONE : size) * self.scale;
}

/** From `count` doubles at `weights` to as many at `into`, in stored units. */
export function roundWeights(self: Rounding, weights: usize, into: usize, count: u32, noted: bool): void {
  const scale = self.scale;
  for (let at: usize = 0; at < 8 * count; at += 8) {
    const weight = abs(load<f64>(weights + at));
    let stored = inline.always(scaled(self, weight));
    if (!self.exact) stored = stored < FULL_ENTRY ? nearest(stored) : FULL_ENTRY;
    store<f64>(into + at, stored);
    const wanted = weight * scale;
    if (abs(stored - wanted) > NOTABLE_MOVE * wanted && noted) noteWeight(self, weight, stored / scale);
  }
}

/** Ties go to the larger request, so that the answer does not depend on the order of building. */
function isWorse(move: f64, requested: f64, worstMove: f64, worstRequested: f64): bool {
  return move > worstMove || (move === worstMove && requested > worstRequested);
}

function noteWeight(self: Rounding, requested: f64, stored: f64): void {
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
  const timestepMs = self.timestepMs;
  const perMs = 1 / timestepMs;
  const onGrid = ON_GRID * timestepMs;
  const shortest = f64x2.splat(self.shortest);
  const longest = f64x2.splat(self.longest);
  let rounded: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const requested = load<f64>(delays + 8 * index);
    // The vector forms of min and max need no branch.
    const near = f64x2.splat(nearest(requested * perMs));
    const ticks = f64x2.extract_lane(f64x2.pmax(shortest, f64x2.pmin(longest, near)), 0);
    store<i32>(into + 4 * index, i32(reinterpret<i64>(ticks + WHOLE)));
    const stored = ticks * timestepMs;
    const move = abs(stored - requested);
    if (move <= onGrid || !noted) continue;
    if (move > timestepMs / 2 + onGrid && (ticks > 1 || requested > timestepMs)) self.clampedDelays++;
    else rounded++;
    if (move < self.delayMove || !isWorse(move, requested, self.delayMove, self.requestedDelay)) continue;
    self.delayMove = move;
    self.requestedDelay = requested;
    self.storedDelay = stored;
  }
  self.roundedDelays += rounded;
}
