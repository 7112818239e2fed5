import { availableParallelism } from "node:os";
import { cellDemand } from "@vspin/compiler";
import type { Mapping } from "@vspin/mapper";
import { CORE_KINDS, leadCores } from "@vspin/mapper";
import { isDynamic, type Population, statisticsOf } from "@vspin/network";
import type { BoardJob } from "../context.ts";
import type { BoardOptions } from "../types.ts";

/** Rough host costs in ns. They decide only how work is shared, never a result. */
const OPERATION_NS: Record<string, number> = {
  multiply: 0.08,
  divide: 0.3,
  exp: 0.8,
  log: 1,
  lookup: 1,
  random: 0.3,
};
const OTHER_OPERATION_NS = 0.02;
const CORE_NS = 15;
const EVENT_NS = 1.5;
const PLASTIC_EVENT_NS = 15;
const SOURCE_SPIKE_NS = 25;
/** A further thread pays once each has this much to do between exchanges. */
const LEAST_WINDOW_NS = 5000;
const ASSUMED_RATE_HZ = 10;
/** Leaves room in a thread's 4 GiB for headers, rings and an uneven split. */
const MOST_SYNAPSES_PER_THREAD = 500e6;
/** Longer windows save nothing more, and their counters would leave the cache. */
const MOST_WINDOW_TICKS = 16;

function spikesPerTick(population: Population, timestepMs: number): number {
  const ownRate =
    population.kind === "poisson" ? statisticsOf(population.parameters.rate).mean : ASSUMED_RATE_HZ;
  return ((population.expectedRateHz ?? ownRate) * timestepMs) / 1000;
}

/** The host time that each of the mapping's cores is expected to take per tick. */
function coreCosts(
  { network, projections, toolchain, cores }: Mapping,
  { arithmetic }: BoardOptions,
): number[] {
  const rates = network.populations.map((population) => spikesPerTick(population, network.timestepMs));
  const perNeuron = network.populations.map((population, index) => {
    if (population.kind !== "neuron") return rates[index] * SOURCE_SPIKE_NS;
    const { operations } = cellDemand(population.model, toolchain.version, arithmetic);
    return Object.entries(operations).reduce(
      (ns, [kind, n]) => ns + n * (OPERATION_NS[kind] ?? OTHER_OPERATION_NS),
      0,
    );
  });
  for (const [index, { pre, post, plasticity }] of network.projections.entries()) {
    const events = (projections[index].expectedSynapses * rates[pre]) / network.populations[post].size;
    perNeuron[post] += events * (plasticity ? PLASTIC_EVENT_NS : EVENT_NS);
  }
  return cores.map(({ kind, population, first, last }) =>
    CORE_KINDS[kind].fires ? CORE_NS + (last - first + 1) * perNeuron[population] : CORE_NS,
  );
}

/** The most ticks for which no thread can need another's spikes. It does not depend on the threads. */
function windowTicks({ network, projections, populations }: Mapping): number {
  if (network.projections.some(isDynamic)) return 1;
  const shortest = [
    ...projections
      .filter(({ expectedSynapses }) => expectedSynapses > 0)
      .map(({ minDelayTicks }) => minDelayTicks),
    ...populations.filter(({ delayStages }) => delayStages > 0).map(({ stageTicks }) => stageTicks),
    ...network.projections.map(({ post }) => 2 ** populations[post].delayBits),
  ];
  return shortest.reduce((a, b) => Math.min(a, b), MOST_WINDOW_TICKS);
}

function suitedThreads(mapping: Mapping, costs: number[], window: number): number {
  const total = costs.reduce((sum, ns) => sum + ns, 0);
  const heaviest = costs.reduce((a, b) => Math.max(a, b), 1);
  const worthwhile = Math.min(Math.floor((total * window) / LEAST_WINDOW_NS), Math.round(total / heaviest));
  const synapses = mapping.projections.reduce((sum, { expectedSynapses }) => sum + expectedSynapses, 0);
  return Math.max(
    1,
    Math.min(availableParallelism(), worthwhile),
    Math.ceil(synapses / MOST_SYNAPSES_PER_THREAD),
  );
}

/** Chooses the threads and the window, and gives each core, the costliest first, to the thread with least to do. */
export function shareOut(
  mapping: Mapping,
  options: BoardOptions,
): Pick<BoardJob, "threads" | "threadOf" | "windowTicks"> {
  const onBoardTiming = options.timing === "board";
  const window = onBoardTiming || options.paced || options.live?.input ? 1 : windowTicks(mapping);
  const costs = coreCosts(mapping, options);
  const threads = onBoardTiming ? 1 : Math.max(1, options.threads ?? suitedThreads(mapping, costs, window));

  const threadOf = new Uint16Array(costs.length);
  const loads = new Array<number>(threads).fill(0);
  const pinned = (core: number): boolean =>
    options.live?.input === true && mapping.cores[core].kind === "source";
  const follows = (core: number): boolean => CORE_KINDS[mapping.cores[core].kind].servesRows;
  const order = [...costs.keys()].sort(
    (a, b) => Number(pinned(b)) - Number(pinned(a)) || costs[b] - costs[a],
  );
  // Rewiring draws among all of a population's neurons, so its cores stay together.
  const rewired = new Set(
    mapping.network.projections.flatMap(({ rewiring, post }) => (rewiring ? post : [])),
  );
  const homes = new Map<number, number>();
  for (const core of order.filter((one) => !follows(one))) {
    const { population } = mapping.cores[core];
    threadOf[core] = pinned(core) ? 0 : (homes.get(population) ?? loads.lastIndexOf(Math.min(...loads)));
    if (rewired.has(population)) homes.set(population, threadOf[core]);
    loads[threadOf[core]] += costs[core];
  }
  gather(mapping, threadOf);
  // A synapse core's rows are kept with its neuron core.
  for (const [core, lead] of leadCores(mapping).entries()) if (follows(core)) threadOf[core] = threadOf[lead];
  return { threads, threadOf, windowTicks: window };
}

/** Swaps a population's equal cores, which are all but its last, so that each thread has neighbours. */
function gather({ cores, populations }: Mapping, threadOf: Uint16Array): void {
  const byPopulation = populations.map((): number[] => []);
  for (const [core, { kind, population }] of cores.entries())
    if (CORE_KINDS[kind].fires) byPopulation[population].push(core);
  for (const own of byPopulation) {
    const last = threadOf[own[own.length - 1]];
    const threads = own
      .map((core) => threadOf[core])
      .sort((a, b) => Number(a === last) - Number(b === last) || a - b);
    for (const [index, core] of own.entries()) threadOf[core] = threads[index];
  }
}
