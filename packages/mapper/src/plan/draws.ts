import { type CostDetail, type CostTable, detailOf } from "@vspin/machine";

/** Under this many spikes per tick the binary draws each interval, and from the second on a normal number. */
const [SLOW, DENSE] = [0.01, 10];

/** What a Poisson source's spikes cost its core, besides the packets. */
export interface DrawPrices
  extends Pick<CostDetail, "slowSource" | "slowSpike" | "fastSource" | "fastSpike" | "denseSource"> {
  /** Per spike, to record it; and per tick in which the source fires, to add its weight to what is written to SDRAM. */
  record: number;
  feed: number;
}

export function drawPrices(costs: CostTable, isRecorded: boolean, feeds: boolean): DrawPrices {
  const { slowSource, slowSpike, fastSource, fastSpike, denseSource, recordSpike, poissonSend } =
    detailOf(costs);
  const [record, feed] = [isRecorded ? recordSpike : 0, feeds && costs.detail ? poissonSend : 0];
  return { slowSource, slowSpike, fastSource, fastSpike, denseSource, record, feed };
}

/** One source's mean cycles per tick, on top of `costs.source`. */
export function drawCycles(prices: DrawPrices, spikesPerTick: number): number {
  if (!(spikesPerTick > 0)) return 0;
  const handling = spikesPerTick * prices.record - Math.expm1(-spikesPerTick) * prices.feed;
  if (spikesPerTick < SLOW) return handling + prices.slowSource + spikesPerTick * prices.slowSpike;
  if (spikesPerTick < DENSE) return handling + prices.fastSource + spikesPerTick * prices.fastSpike;
  return handling + prices.denseSource;
}
