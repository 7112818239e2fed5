import { CORE_KINDS } from "@vspin/mapper";
import { hasPlasticRows } from "@vspin/network";
import { Accounts } from "../accounting/accounts.ts";
import { Counters } from "../accounting/counters.ts";
import { APPS, type AppParts, appOf } from "../apps/apps.ts";
import type { AppGroup } from "../apps/core-app.ts";
import { groupCores } from "../apps/group-cores.ts";
import { Inspector } from "../apps/inspector.ts";
import { loadPoissonLoops } from "../apps/poisson-loops.ts";
import { Fabric } from "../chip/fabric.ts";
import type { SpikeSink, ThreadContext } from "../context.ts";
import { type Clock, SpikeLog } from "../recording/spike-log.ts";
import { allocateRings } from "../synapses/banks.ts";
import { Blocks } from "../synapses/blocks.ts";
import { asCounted } from "../synapses/own-spikes.ts";
import { Synapses } from "../synapses/synapses.ts";
import type { ThreadParts } from "../timing/scheduler.ts";

/** One thread's share of the board, loaded. */
export interface LoadedThread extends ThreadParts {
  inspector: Inspector;
  /** By population. */
  groups: AppGroup[][];
  logs: Map<number, SpikeLog>;
}

/** Builds a thread's parts and wires them together. */
export function loadThread(context: ThreadContext, clock: Clock, sink: SpikeSink): LoadedThread {
  const { mapping, arena, cores, windowTicks } = context;
  const fabric = new Fabric(mapping);
  const grouped = groupCores(context);
  const rings = allocateRings(context, grouped);
  const logs = new Map<number, SpikeLog>();
  for (const { population } of grouped.filter(({ kind }) => CORE_KINDS[kind].fires))
    logs.set(population, new SpikeLog(context, population, fabric.firstKey(population, 0), clock, sink));

  const inspector = new Inspector(context, clock);
  const logOf = (population: number): SpikeLog => logs.get(population) as SpikeLog;
  const parts: AppParts = {
    context,
    fabric,
    rings,
    logOf,
    inspector,
    poissonLoops: loadPoissonLoops(context),
  };
  const groups = mapping.populations.map((): AppGroup[] => []);
  for (const own of grouped) groups[own.population].push(APPS[appOf(mapping, own)](parts, own));

  const learns = mapping.network.projections.some(hasPlasticRows);
  const counters = new Counters(arena, cores.length, windowTicks, learns);
  const synapses = new Synapses({ context, fabric, blocks: new Blocks(context, fabric), rings, counters });
  for (const [population, log] of logs)
    log.listeners = asCounted(context, population, synapses.listenersOf(population));

  return {
    ...{ context, fabric, rings, logs, inspector, groups, counters, synapses },
    cores: groups.flat().flatMap((group) => group.cores),
    accounts: new Accounts(context, fabric, counters),
  };
}
