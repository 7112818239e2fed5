import type { CycleBreakdown } from "@vspin/emulator";
import { LINKS_PER_CHIP } from "@vspin/machine";
import type { Mapping, PlacedCore } from "@vspin/mapper";
import { CORE_KINDS, pricesOf } from "@vspin/mapper";
import type { Network, Population } from "@vspin/network";
import { describeCore, diagnose, tickSeconds } from "./causes.ts";
import { Demand, type Events, times } from "./demand.ts";
import { type Inflow, Inflows } from "./inflow.ts";
import { totalCycles } from "./slicing.ts";
import type { SlippageEstimate } from "./types.ts";

/** The run that is assumed where the network has none of a known length. */
const ASSUMED_RUN_MS = 1000;

export interface EstimateOptions {
  /** Per population. */
  ratesHz: readonly number[];
  timeScaleFactor: number;
  /** At `chip * 6 + link`, per second of model time. */
  linkPacketsPerS?: ArrayLike<number>;
}

/**
 * The slippage to expect, without running. Neurons are taken to fire independently, so synchrony makes a run worse
 * than this; only the bursts of spike arrays are known in advance.
 */
export function estimateSlippage(mapping: Mapping, options: EstimateOptions): SlippageEstimate {
  const { network, machine } = mapping;
  const { ratesHz, timeScaleFactor, linkPacketsPerS } = options;
  const { costs } = machine;
  const stepS = network.timestepMs / 1000;
  const tickS = tickSeconds(mapping, timeScaleFactor);
  const budget = tickS * machine.clockMhz * 1e6;
  const ticks = plannedMs(network) / network.timestepMs;
  const firing = network.populations.map(
    (population, index): Events => ({
      count: ratesHz[index] * population.size * stepS,
      most: largestBurst(population, network.timestepMs),
    }),
  );

  const incoming = new Inflows(mapping);
  const sdram = machine.chips.map(() => new Demand());
  const cores = mapping.cores.map((core, index) => {
    const inflows = incoming.of(index);
    for (const { source, fetches } of inflows) {
      for (const { rows, bytes } of fetches) sdram[core.chip].add(bytes, times(firing[source], rows));
    }
    return expectedCycles(mapping, core, inflows, firing, ticks);
  });
  const chips = machine.chips.map((chip, index) => ({
    sdram: sdram[index].worst(ticks) / (costs.sdramBytesPerS * tickS),
    // A router outruns its six links and its cores together, so one of those is overloaded first.
    router: 0,
    links: chip.links.map((next, link) => {
      const packets = new Demand();
      packets.add(1, { count: (linkPacketsPerS?.[index * LINKS_PER_CHIP + link] ?? 0) * stepS });
      const onBoard = machine.chips[next]?.ethernet === chip.ethernet;
      return packets.worst(ticks) / ((onBoard ? costs.linkPacketsPerS : costs.boardLinkPacketsPerS) * tickS);
    }),
  }));

  const peaks = cores.map(({ worst }) => ({ load: totalCycles(worst) / budget, cycles: worst }));
  return {
    ...diagnose(mapping, { cores: peaks, chips, ratesHz }, timeScaleFactor),
    cores: cores.map(({ mean }, index) => ({
      ...describeCore(mapping, mapping.cores[index]),
      mean_load: mean / budget,
      worst_load: peaks[index].load,
    })),
  };
}

function plannedMs({ steps }: Network): number {
  const ms = steps.reduce((sum, step) => sum + (step.op === "run" ? step.ms : 0), 0);
  return ms > 0 && Number.isFinite(ms) ? ms : ASSUMED_RUN_MS;
}

/** The most spikes that an array source sends in one tick. */
function largestBurst(population: Population, timestepMs: number): number | undefined {
  if (population.kind !== "array") return undefined;
  const { offsets, values } = population.spikeTimes;
  const ticks = values.map((ms) => Math.ceil(Math.floor(1000 * ms) / Math.round(1000 * timestepMs))).sort();
  let most = 0;
  for (let first = 0, last = 0; last < ticks.length; last++) {
    if (ticks[last] !== ticks[first]) first = last;
    most = Math.max(most, last - first + 1);
  }
  const isShared = offsets.length === 2;
  return (isShared ? most * population.size : most) || undefined;
}

/** The cycles of a core's mean tick, and of its worst by cause. */
function expectedCycles(
  mapping: Mapping,
  core: PlacedCore,
  inflows: Inflow[],
  firing: Events[],
  ticks: number,
): { mean: number; worst: CycleBreakdown } {
  const costs = pricesOf(mapping, core);
  const demand = new Demand();
  const weights = { packets: 0, rows: 0, words: 0 };
  const add = (events: Events, packets: number, rows = 0, words = 0) => {
    demand.add(packets + rows + words, events);
    const count = Math.max(events.count, events.most ?? 0);
    weights.packets += count * packets;
    weights.rows += count * rows;
    weights.words += count * words;
  };

  const share = (core.last - core.first + 1) / mapping.network.populations[core.population].size;
  const own = times(firing[core.population], share);
  const stages = CORE_KINDS[core.kind].repeatsSpikes ? mapping.populations[core.population].delayStages : 1;
  if (CORE_KINDS[core.kind].repeatsSpikes) add(own, costs.packet);
  if (core.key !== null) add(times(own, stages), costs.send);
  let rowsPerTick = 0;
  for (const { source, packets, fetches } of inflows) {
    // A packet and its row come together, which makes the load vary more than if they came apart.
    const fetched = fetches.reduce((sum, { rows }) => sum + rows, 0);
    const packetShare = Math.min(1, packets / fetched) || 0;
    for (const { rows, rowCycles, wordCycles } of fetches) {
      add(times(firing[source], rows), packetShare * costs.packet, rowCycles, wordCycles);
    }
    add(times(firing[source], Math.max(0, packets - fetched)), costs.packet);
    rowsPerTick += firing[source].count * fetched;
  }

  const scale = demand.worst(ticks) / (weights.packets + weights.rows + weights.words) || 0;
  return {
    mean: core.tickCycles + demand.mean - Math.expm1(-rowsPerTick) * costs.pipeline,
    worst: {
      update: core.tickCycles,
      packets: scale * weights.packets,
      rows: scale * weights.rows + (weights.rows > 0 ? costs.pipeline : 0),
      words: scale * weights.words,
    },
  };
}
