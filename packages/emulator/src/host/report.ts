import type { LearningLosses } from "@vspin/compiler";
import type { Pacer } from "@vspin/runtime";
import { nearerOf } from "../apps/approach.ts";
import type { AppGroup } from "../apps/core-app.ts";
import type { Inspector } from "../apps/inspector.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { SynapsesReport } from "../synapses/synapses.ts";
import type { Scheduler } from "../timing/scheduler.ts";
import type { ChipRecord, CoreRecord, PopulationRecord, ProjectionRecord, Series } from "../types.ts";
import type { LiveInputs } from "./live-inputs.ts";
import type { LoadedThread } from "./load-thread.ts";

/** What one thread has counted. Maps are keyed by index into the mapping's lists. */
export interface ThreadReport {
  digests: Int32Array[];
  populations: Map<number, PopulationRecord>;
  projections: Map<number, ProjectionRecord>;
  losses: Map<number, LearningLosses>;
  cores: Map<number, CoreRecord>;
  peakLoad: Series;
  lagTicks: Series;
  overflow: Inspector["overflow"];
  isNative?: boolean;
  /** The rest is the first thread's alone. */
  chips: Omit<ChipRecord, "sdram">[];
  host?: ReturnType<Pacer["report"]>;
  liveInput?: ReturnType<LiveInputs["report"]>;
}

function withoutZeros(counters: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(counters).filter(([, count]) => count !== 0));
}

function reportPopulation(log: SpikeLog, groups: AppGroup[]): PopulationRecord {
  if (log.hasFired) return log.report();
  return { ...log.report(), nearest: groups.map((group) => group.nearest?.()).reduce(nearerOf) };
}

function reportCores(
  { context, accounts }: LoadedThread,
  scheduler: Scheduler,
  synapses: SynapsesReport,
  ticks: number,
): ThreadReport["cores"] {
  return new Map(
    context.cores.map((core, localCore) => {
      const record = accounts.ledger.reportCore(localCore, ticks);
      scheduler.amend(localCore, record);
      record.provenance = withoutZeros({
        ...record.provenance,
        ...synapses.provenance[localCore],
        Total_pre_synaptic_events: record.synapticEvents,
        "How many spikes were processed": record.packetsReceived,
        "DMA's that were completed": record.rowsFetched,
      });
      return [core, record];
    }),
  );
}

function reportChips({ accounts }: LoadedThread, scheduler: Scheduler, ticks: number): ThreadReport["chips"] {
  const { stranded, provenance } = scheduler.congestion();
  return (accounts.traffic?.report(ticks, stranded) ?? []).map((chip, index) => ({
    ...chip,
    provenance: withoutZeros({ ...chip.provenance, ...provenance.get(index) }),
  }));
}

export function reportThread(loaded: LoadedThread, scheduler: Scheduler, ticks: number): ThreadReport {
  const { logs, accounts, inspector } = loaded;
  const synapses = loaded.synapses.report(ticks);
  return {
    digests: [...logs.values()].map((log) => log.digest),
    populations: new Map(
      [...logs].map(([population, log]) => [population, reportPopulation(log, loaded.groups[population])]),
    ),
    projections: synapses.projections,
    losses: synapses.losses,
    cores: reportCores(loaded, scheduler, synapses, ticks),
    chips: reportChips(loaded, scheduler, ticks),
    overflow: inspector.overflow,
    ...accounts.ledger.reportSeries(ticks),
  };
}
