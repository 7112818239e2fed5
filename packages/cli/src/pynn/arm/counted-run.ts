import type { Usage } from "@vspin/arm";
import { sum } from "@vspin/base";
import {
  type BoardRecord,
  type Connections,
  SeriesBuilder,
  type SignalChunk,
  type SpikeChunk,
} from "@vspin/emulator";
import type { Machine } from "@vspin/machine";
import { CORE_KINDS } from "@vspin/mapper";
import { msOf } from "@vspin/network";
import { createRunWriter, type Run, type RunWriter, VERSION } from "@vspin/simulator";
import { CoreTally } from "./load.ts";
import { mappingOf, orderedCores, placeKey } from "./mapping.ts";
import type { Provenance, ToolchainMapping } from "./messages.ts";
import { RouterTally } from "./routers.ts";
import { SpikeTally } from "./spikes.ts";
import { armWarnings } from "./warnings.ts";

/** The run between two pauses of the board, with what the hardware had counted at each end. */
export interface Stretch {
  ticks: number;
  before: Usage;
  after: Usage;
  hostS: number;
}

interface Setting {
  machine: Machine;
  seed: number;
  threads: number;
  buildS: number;
  out?: string;
  /** Whether its document is written. */
  summary: boolean;
}

const AS_STORED = {
  zeroedWeights: 0,
  movedWeights: 0,
  worstWeight: null,
  roundedDelays: 0,
  clampedDelays: 0,
  worstDelay: null,
};

/** Gathers what the toolchain and the emulated hardware say of one mapping into a run like the fast engine's. */
export class CountedRun {
  readonly given: ToolchainMapping;
  /** By projection, where they were read back. */
  readonly synapses: number[];
  readonly weights = new Map<number, Connections[]>();
  private readonly setting: Setting;
  private readonly writer: RunWriter | undefined;
  private readonly cores: Map<string, CoreTally>;
  private readonly routers: Map<string, RouterTally>;
  private readonly spikes: SpikeTally;
  private readonly peaks = new SeriesBuilder("max");
  private readonly reports = new Set<string>();
  /** Their ticks, by segment. */
  private readonly stretches: number[][] = [[]];
  private runS = 0;

  constructor(given: ToolchainMapping, setting: Setting) {
    this.given = given;
    this.setting = setting;
    this.synapses = given.projections.map(() => Number.NaN);
    this.cores = new Map(
      orderedCores(given).map(({ x, y, p, kind }) => [
        placeKey(x, y, p),
        new CoreTally(CORE_KINDS[kind].servesRows),
      ]),
    );
    this.routers = new Map(setting.machine.chips.map(({ x, y }) => [placeKey(x, y), new RouterTally()]));
    this.spikes = new SpikeTally(given);
    this.writer = setting.out === undefined ? undefined : createRunWriter(setting.out, "arm");
  }

  get ticks(): number {
    return sum(this.stretches.flat());
  }

  loaded(): void {
    for (const core of this.cores.values()) core.provenance.restart();
    for (const router of this.routers.values()) router.reinjector.restart();
  }

  addStretch({ ticks, before, after, hostS }: Stretch, provenance: Provenance): void {
    const earlier = new Map(before.cores.map((core) => [placeKey(core.x, core.y, core.p), core]));
    for (const core of after.cores) {
      const place = placeKey(core.x, core.y, core.p);
      this.cores.get(place)?.add(earlier.get(place) ?? core, core, ticks, this.peaks);
    }
    for (const [index, router] of after.routers.entries())
      this.routers.get(placeKey(router.x, router.y))?.add(before.routers[index], router);
    for (const [x, y, p, name, value] of provenance.cores)
      this.cores.get(placeKey(x, y, p))?.provenance.set(name, value);
    for (const [x, y, name, value] of provenance.routers) this.routers.get(placeKey(x, y))?.set(name, value);
    for (const report of provenance.reports) this.reports.add(report);
    this.stretches.at(-1)?.push(ticks);
    this.runS += hostS;
  }

  reset(): void {
    this.stretches.push([]);
  }

  addSpikes(spikes: Omit<SpikeChunk, "kind" | "segment">): void {
    const chunk: SpikeChunk = { ...spikes, kind: "spikes", segment: this.stretches.length - 1 };
    this.spikes.add(chunk, sum(this.stretches.slice(0, -1).flat()));
    this.writer?.recording(chunk);
  }

  addSignal(signal: Omit<SignalChunk, "kind" | "segment" | "firstColumn">): void {
    this.writer?.recording({ ...signal, kind: "signal", segment: this.stretches.length - 1, firstColumn: 0 });
  }

  private describe(partial: boolean): Run {
    const { given, ticks, setting } = this;
    const modelMs = msOf(ticks, given.timestep_ms);
    const cores = [...this.cores.values()].map((core) => core.report());
    const packets = given.populations.map(() => 0);
    for (const [index, { kind, population }] of orderedCores(given).entries())
      if (CORE_KINDS[kind].fires) packets[population] += cores[index].record.packetsSent;
    const populations = packets.map((sent, index) => this.spikes.report(index, sent, ticks));
    const ratesHz = populations.map(
      ({ record }, index) => (1000 * record.spikes) / given.populations[index].size / (modelMs || 1),
    );
    const record: BoardRecord = {
      segmentTicks: this.stretches.map(sum),
      stopped: partial,
      spikeDigest: this.spikes.digest.text(),
      synapticEvents: sum(cores.map((core) => core.record.synapticEvents)),
      populations: populations.map((population) => population.record),
      projections: this.synapses.map((synapses) => ({ synapses: synapses || 0, ...AS_STORED })),
      cores: cores.map((core) => core.record),
      chips: [...this.routers.values()].map((router) => router.report()),
      peakLoad: this.peaks.build(ticks),
      lagTicks: { binTicks: 1, values: new Float64Array() },
      liveInput: { events: [], late: 0 },
      overflow: null,
      host: { threads: setting.threads, loadS: setting.buildS, runS: this.runS, slowestWindowS: 0 },
      warnings: [],
    };
    return {
      version: VERSION,
      seed: setting.seed,
      settings: { arithmetic: "s16.15", timing: "board", timeScaleFactor: given.time_scale, paced: false },
      mapping: mappingOf(given, setting.machine, { stretches: this.stretches, ratesHz }),
      record,
      modelMs,
      partial,
      recordings: [],
      counted: {
        spynnaker: given.toolchain,
        cores: cores.map(({ counted }) => counted),
        spikesFrom: populations.map(({ from }) => from),
      },
      host: { buildS: setting.buildS, peakRssBytes: process.resourceUsage().maxRSS * 1024 },
      warnings: [],
    };
  }

  /** Completes the run file, if there is one. `withWeights` holds only if every projection was read back. */
  finish(partial: boolean, withWeights: boolean): Run {
    const { given, reports, writer } = this;
    const run = this.describe(partial);
    const isSaved = writer !== undefined;
    run.warnings = armWarnings(run, { given, reports, isSaved, isKept: isSaved || this.setting.summary });
    const hasWeights = withWeights && !partial && !this.synapses.some(Number.isNaN);
    for (const [projection, pieces] of hasWeights ? this.weights : [])
      for (const piece of pieces) writer?.weights(projection, piece);
    writer?.commit(run, hasWeights);
    return run;
  }

  discard(): void {
    this.writer?.discard();
  }
}
