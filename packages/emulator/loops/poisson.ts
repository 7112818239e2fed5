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

export function sourceBytes(): usize {
  return offsetof<Source>();
}

/** Takes effect in `tick`, in which the source must be due. */
export function setRate(source: Source, tick: i32, mean: f64, chanceOfNone: f64, oncePerTick: bool): void {
  source.mean = mean;
  source.chanceOfNone = chanceOfNone;
  source.mostPerTick = oncePerTick ? 1 : NEVER;
  source.countsDown = i32(oncePerTick || mean < SPARSE);
  source.nextSpike = source.countsDown && mean > 0 ? tick + source.exponential() / mean : f64.MAX_VALUE;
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
      const source = changetype<Source>(sources + index * offsetof<Source>());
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
  // By inverting the distribution, which takes one draw.
  let chance = source.chanceOfNone;
  let count = 0;
  for (let left = source.uniform() - chance; left >= 0 && chance > 0; left -= chance)
    chance *= mean / ++count;
  return count;
}
