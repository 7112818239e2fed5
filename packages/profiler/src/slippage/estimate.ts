import { sum } from "@vspin/base";
import type { CycleBreakdown } from "@vspin/emulator";
import { LINKS_PER_CHIP } from "@vspin/machine";
import type { Mapping, PlacedCore, Prices } from "@vspin/mapper";
import { CORE_KINDS, heldUpPopulations, leadCores } from "@vspin/mapper";
import type { Network, Population } from "@vspin/network";
import { describeCore, diagnose, tickSeconds } from "./causes.ts";
import { Demand, type Events, times } from "./demand.ts";
import { type Inflow, Inflows } from "./inflow.ts";
import { totalCycles } from "./slicing.ts";
import { type Arrivals, inputCycles, restartCycles } from "./surcharges.ts";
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
  const senders = sendersOf(mapping, ratesHz);

  const incoming = new Inflows(mapping);
  const sdram = machine.chips.map(() => new Demand());
  const cores = mapping.cores.map((core, index) => {
    const inflows = incoming.of(index);
    for (const { source, fetches } of inflows) {
      for (const { rows, bytes } of fetches) sdram[core.chip].add(bytes, times(senders.firing[source], rows));
    }
    return expectedCycles(mapping, core, incoming.prices[index], inflows, senders, ticks);
  });
  addInput(mapping, cores, incoming.prices, senders);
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

/** What is expected of each population, by index. */
interface Senders {
  firing: Events[];
  /** Packets per spike: under 1 where a Poisson source's spikes of one tick travel together. */
  bundling: number[];
  /** The cycles of its first core's update, and whether packets hold that up. */
  updates: { cycles: number; isHeldUp: boolean }[];
}

function sendersOf(mapping: Mapping, ratesHz: readonly number[]): Senders {
  const { network, toolchain, cores } = mapping;
  const perTick = ratesHz.map((rateHz) => (rateHz * network.timestepMs) / 1000);
  const heldUp = heldUpPopulations(mapping);
  const updates: Senders["updates"] = [];
  for (const core of cores)
    updates[core.population] ??= { cycles: core.tickCycles, isHeldUp: heldUp.has(core.population) };
  return {
    firing: network.populations.map((population, index) => ({
      count: perTick[index] * population.size,
      most: largestBurst(population, network.timestepMs),
    })),
    bundling: network.populations.map(({ kind }, index) =>
      kind === "poisson" && toolchain.countsInPayload
        ? -Math.expm1(-perTick[index]) / perTick[index] || 1
        : 1,
    ),
    updates,
  };
}

/** The cycles of a core's mean tick, and of its worst by cause, without taking in its input. */
function expectedCycles(
  mapping: Mapping,
  core: PlacedCore,
  prices: Prices,
  inflows: Inflow[],
  { firing, bundling, updates }: Senders,
  ticks: number,
): { mean: number; worst: CycleBreakdown; arrivals: Arrivals; scale: number } {
  const demand = new Demand();
  const weights = { packets: 0, rows: 0, words: 0 };
  const add = (events: Events, packets: number, rows = 0, words = 0) => {
    demand.add(packets + rows + words, events);
    const count = Math.max(events.count, events.most ?? 0);
    weights.packets += count * packets;
    weights.rows += count * rows;
    weights.words += count * words;
  };

  const arrivals: Arrivals = { packets: 0, heldUp: 0, windows: 0, rows: 0, words: 0, cycles: 0 };
  const hear = (source: number, packets: number) => {
    arrivals.packets += packets;
    arrivals.windows += packets * updates[source].cycles;
    if (updates[source].isHeldUp) arrivals.heldUp += packets;
  };
  for (const { source, packets, fetches } of inflows) {
    const packet = prices.packet * bundling[source];
    const repeat = prices.repeat * (1 - bundling[source]);
    // A packet and its row come together, which makes the load vary more than if they came apart.
    const fetched = sum(fetches.map(({ rows }) => rows));
    const packetShare = Math.min(1, packets / fetched) || 0;
    for (const { rows, rowCycles, wordCycles, words } of fetches) {
      add(times(firing[source], rows), packetShare * packet, rowCycles + repeat, wordCycles);
      arrivals.words += firing[source].count * rows * words;
    }
    add(times(firing[source], Math.max(0, packets - fetched)), packet);
    arrivals.rows += firing[source].count * fetched;
    hear(source, firing[source].count * packets * bundling[source]);
  }

  const share = (core.last - core.first + 1) / mapping.network.populations[core.population].size;
  const own = times(firing[core.population], share * bundling[core.population]);
  const stages = CORE_KINDS[core.kind].repeatsSpikes ? mapping.populations[core.population].delayStages : 1;
  if (CORE_KINDS[core.kind].repeatsSpikes) add(own, prices.packet);
  arrivals.cycles = demand.mean;
  if (core.key !== null) add(times(own, stages), prices.send + prices.sendLater);

  const peak = demand.worst(ticks);
  const scale = peak / (weights.packets + weights.rows + weights.words) || 0;
  const isVolley = own.most !== undefined && own.most >= core.last - core.first + 1;
  const bursts = isVolley ? own.count / Number(own.most) : -Math.expm1(-own.count);
  const starting = -Math.expm1(-arrivals.rows) * prices.pipeline + bursts * prices.burst;
  // A spike array's only burst is read in one tick, and sent in another.
  const spared =
    isVolley && bursts * ticks < 1.5 && core.key !== null
      ? Number(own.most) * Math.min(prices.send, prices.sendLater)
      : 0;
  return {
    mean:
      meanIdleCycles(mapping, core, prices, ticks) +
      demand.mean +
      starting +
      restartCycles(arrivals, 1, prices),
    worst: {
      update: core.tickCycles,
      packets: scale * weights.packets + (weights.packets > 0 ? prices.burst : 0) - spared,
      rows:
        scale * weights.rows +
        (weights.rows > 0 ? prices.pipeline : 0) +
        restartCycles(arrivals, peak / demand.mean || 0, prices),
      words: scale * weights.words,
    },
    arrivals,
    scale: peak / demand.mean || 1,
  };
}

/** A delay core's stages begin one by one, and a spike array's core stops early. */
function meanIdleCycles(
  { populations }: Mapping,
  core: PlacedCore,
  { stage, stopsAt = Infinity }: Prices,
  ticks: number,
): number {
  const { delayStages, stageTicks } = populations[core.population];
  const waits = Array.from({ length: delayStages }, (_, index) =>
    Math.min(1, ((index + 1) * stageTicks) / ticks),
  );
  return core.tickCycles * Math.min(1, stopsAt / ticks) - stage * sum(waits);
}

/** Charges each neuron core for the input that it, its synapse cores and the Poisson cores beside it add up. */
function addInput(
  mapping: Mapping,
  cores: ReturnType<typeof expectedCycles>[],
  prices: Prices[],
  { firing }: Senders,
) {
  const added = cores.map(() => ({ rows: 0, words: 0, scale: 1 }));
  for (const [index, lead] of leadCores(mapping).entries()) {
    const { population, first, last } = mapping.cores[index];
    const share = (last - first + 1) / mapping.network.populations[population].size;
    const fed = mapping.populations[population].feeds === undefined ? 0 : share * firing[population].count;
    const { arrivals, scale } = cores[index];
    added[lead].rows += arrivals.rows + fed;
    added[lead].words += arrivals.words + fed;
    added[lead].scale = Math.max(added[lead].scale, scale);
  }
  for (const [index, { rows, words, scale }] of added.entries()) {
    cores[index].mean += inputCycles({ rows, words }, prices[index]);
    cores[index].worst.words += inputCycles({ rows: rows * scale, words: words * scale }, prices[index]);
  }
}
