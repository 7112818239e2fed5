import { CORE_KINDS } from "@vspin/mapper";
import { Accounts } from "../accounting/accounts.ts";
import { Counters } from "../accounting/counters.ts";
import { ArrayGroup } from "../apps/array-sources.ts";
import type { Group } from "../apps/core-app.ts";
import { InjectorGroup } from "../apps/injectors.ts";
import type { Inspector } from "../apps/inspector.ts";
import { mergedSlicesOf } from "../apps/merged-slices.ts";
import { NeuronGroup } from "../apps/neuron-group.ts";
import { PoissonGroup } from "../apps/poisson-group.ts";
import { loadPoissonLoops, type PoissonLoops } from "../apps/poisson-loops.ts";
import { Fabric } from "../chip/fabric.ts";
import type { BoardJob, Slice, ThreadContext } from "../context.ts";
import { type Clock, SpikeLog } from "../recording/spike-log.ts";
import { allocateRings } from "../synapses/banks.ts";
import { Blocks } from "../synapses/blocks.ts";
import { queueBytesOf } from "../synapses/due-rows.ts";
import type { Ring } from "../synapses/ring.ts";
import { Synapses } from "../synapses/synapses.ts";
import type { ThreadParts } from "../timing/scheduler.ts";
import type { Exchange } from "./exchange.ts";

const AMPLE_NEURON_BYTES = 1024;
const AMPLE_SYNAPSE_BYTES = 16;
const SPARE_BYTES = 2 ** 22;

/** One thread's share of the board, loaded. Groups and logs are by population. */
export interface LoadedThread extends ThreadParts {
  groups: Map<number, Group>;
  logs: Map<number, SpikeLog>;
  neurons: NeuronGroup[];
}

/** More memory than some of the mapping's cores are likely to need: every synapse might be a row and a run of its own. */
export function ampleBytes(job: BoardJob, cores: number[]): number {
  const { mapping, exactWeights } = job;
  const perNeuron = mapping.network.populations.map(() => AMPLE_NEURON_BYTES);
  for (const [index, { post }] of mapping.network.projections.entries()) {
    perNeuron[post] +=
      (AMPLE_SYNAPSE_BYTES * mapping.projections[index].expectedSynapses) /
      mapping.network.populations[post].size;
  }
  const ringBytes = 2 ** 16 * (exactWeights ? 8 : 2);
  return cores.reduce((bytes, core) => {
    const { kind, population, first, last } = mapping.cores[core];
    return bytes + (CORE_KINDS[kind].holdsRows ? ringBytes + (last - first + 1) * perNeuron[population] : 0);
  }, SPARE_BYTES + queueBytesOf(job));
}

function groupOf(
  context: ThreadContext,
  index: number,
  slices: Slice[],
  log: SpikeLog,
  parts: { inspector: Inspector; rings: Ring[]; poisson: PoissonLoops },
): Group {
  const population = context.mapping.network.populations[index];
  switch (population.kind) {
    case "neuron":
      return new NeuronGroup(context, index, slices, log, parts);
    case "poisson":
      return new PoissonGroup(context, population, slices, log, parts.poisson);
    case "array":
      return new ArrayGroup(context, population, slices, log);
    case "injector":
      return new InjectorGroup(slices, log);
  }
}

export function loadThread(
  context: ThreadContext,
  clock: Clock,
  exchange: Exchange,
  inspector: Inspector,
): LoadedThread {
  const fabric = new Fabric(context.mapping);
  const mergedSlices = mergedSlicesOf(context);
  const rings = allocateRings(context, mergedSlices);
  const poisson = loadPoissonLoops(context);
  const groups = new Map<number, Group>();
  const logs = new Map<number, SpikeLog>();
  for (const [population, slices] of mergedSlices) {
    const log = new SpikeLog(context, population, fabric.firstKey(population, 0), clock, exchange);
    logs.set(population, log);
    groups.set(population, groupOf(context, population, slices, log, { inspector, rings, poisson }));
  }

  const neurons = [...groups.values()].filter((group) => group instanceof NeuronGroup);

  const learns = context.mapping.network.projections.some(({ plasticity }) => plasticity);
  const counters = new Counters(context.arena, context.cores.length, context.windowTicks, learns);
  const synapses = new Synapses({ context, fabric, blocks: new Blocks(context, fabric), rings, counters });
  for (const [population, log] of logs) log.learners = synapses.learnersOf(population);

  return {
    context,
    fabric,
    cores: [...groups.values()].flatMap((group) => group.cores),
    rings,
    synapses,
    counters,
    accounts: new Accounts(context, fabric, counters),
    groups,
    logs,
    neurons,
  };
}
