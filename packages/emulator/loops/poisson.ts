// Poisson sources, with the board's distribution but a random stream each. `src/apps/poisson-core.ts` drives them.
import { Random } from "./random";

export { setZiggurats } from "./random";

/** Below this many spikes per tick, drawing the gaps between spikes is quicker than drawing each tick's count. */
const SPARSE: f64 = 0.3;
/** From this many on, the board draws a count from a normal distribution. */
const DENSE: f64 = 10;
const NEVER: i32 = i32.MAX_VALUE;

@unmanaged
class Source extends Random {
  /** Spikes per tick. */
  mean: f64 = 0;
  chanceOfNone: f64 = 0;
  /** While counting down: the time of the next spike, in ticks. */
  nextSpike: f64 = 0;
  mostPerTick: i32 = 0;
  countsDown: i32 = 0;
}

/** After each source stand this many words: the greatest random word that gives no more than 0, 1, 2... spikes. */
const LIMITS: i32 = 8;
const SOURCE_BYTES: usize = offsetof<Source>() + 4 * LIMITS;
const WORDS: f64 = 4294967296;

function limitsOf(source: Source): usize {
  return changetype<usize>(source) + offsetof<Source>();
}

export function sourceBytes(): usize {
  return SOURCE_BYTES;
}

function setLimits(source: Source): void {
  let chance = source.chanceOfNone;
  let share = chance;
  for (let count = 0; count < LIMITS; count++) {
    store<u32>(limitsOf(source) + 4 * count, u32(ceil(share * WORDS) - 1));
    chance *= source.mean / (count + 1);
    share += chance;
  }
}

/** Takes effect in `tick`, in which the source must be due. */
export function setRate(source: Source, tick: i32, mean: f64, chanceOfNone: f64, oncePerTick: bool): void {
  source.mean = mean;
  source.chanceOfNone = chanceOfNone;
  source.mostPerTick = oncePerTick ? 1 : NEVER;
  source.countsDown = i32(oncePerTick || mean < SPARSE);
  source.nextSpike = source.countsDown && mean > 0 ? tick + source.exponential() / mean : f64.MAX_VALUE;
  if (!source.countsDown) setLimits(source);
}

/**
 * One tick of `count` sources. `dues` holds the next tick in which each must be looked at, and is padded with `NEVER` to
 * whole vectors. Writes pairs of index and number of spikes at `spikes`, and returns the number of pairs.
 */
export function update(sources: usize, dues: usize, count: u32, tick: i32, spikes: usize): u32 {
  const now = i32x4.splat(tick);
  let out = spikes;
  for (let first: u32 = 0; first < count; first += 64) {
    let due: u64 = 0;
    for (let lane: u32 = 0; lane < 64 && first + lane < count; lane += 4)
      due |= u64(15 ^ i32x4.bitmask(i32x4.gt_s(v128.load(dues + 4 * (first + lane)), now))) << lane;
    for (; due; due &= due - 1) {
      const index = first + u32(ctz(due));
      const source = changetype<Source>(sources + usize(index) * SOURCE_BYTES);
      const fired = source.countsDown ? countDown(source, tick) : drawCount(source);
      // The conversion saturates at `NEVER`.
      if (source.countsDown) store<i32>(dues + 4 * index, i32(source.nextSpike));
      store<u32>(out, index);
      store<i32>(out, fired, 4);
      out += 8 * u32(fired > 0);
    }
  }
  return u32(out - spikes) / 8;
}

function countDown(source: Source, tick: i32): i32 {
  let count = 0;
  for (; source.nextSpike < f64(tick) + 1 && count < source.mostPerTick; count++)
    source.nextSpike += source.exponential() / source.mean;
  return count;
}

function drawCount(source: Source): i32 {
  const mean = source.mean;
  if (mean >= DENSE) {
    const root = source.normal() / 2 + sqrt(mean);
    return i32(root * root + 0.5);
  }
  // By inverting the distribution, which takes one draw. The usual counts need no branch that could be mispredicted.
  const word = source.word();
  const words = i32x4.splat(word);
  const limits = limitsOf(source);
  const passed = i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.gt_u(words, v128.load(limits)), i32x4.gt_u(words, v128.load(limits, 16))),
  );
  if (popcnt(passed) < LIMITS) return popcnt(passed);
  let chance = source.chanceOfNone;
  let count = 0;
  for (let left = f64(word) / WORDS - chance; left >= 0 && chance > 0; left -= chance)
    chance *= mean / ++count;
  return count;
}
