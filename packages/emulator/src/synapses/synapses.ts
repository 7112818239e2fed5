import type { LearningLosses } from "@vspin/compiler";
import type { ThreadContext, TickSpikes } from "../context.ts";
import type { Clock, PostSpikeListener } from "../recording/spike-log.ts";
import type { Connections, ProjectionRecord, RecordingChunk } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { MATRICES, matrixOf } from "./matrices.ts";
import { PLASTIC_SATURATIONS, STATIC_SATURATIONS, type SynapticMatrix } from "./matrix.ts";
import type { Row, RowParts } from "./rows.ts";

export interface SynapsesReport {
  /** By local core. */
  provenance: Record<string, number>[];
  /** By projection: those with a target on this thread, and those of them that learn. */
  projections: Map<number, ProjectionRecord>;
  losses: Map<number, LearningLosses>;
}

/** All synapses onto one thread's cores. It passes each call on to every `SynapticMatrix`, which describes them. */
export class Synapses {
  private readonly matrices: SynapticMatrix[];
  /** Those that follow the ticks, which most networks have none of. */
  private readonly timed: SynapticMatrix[];
  private readonly projections: IncomingProjection[];
  private readonly context: ThreadContext;

  constructor(parts: RowParts) {
    const { context, blocks } = parts;
    this.projections = blocks.projections;
    this.context = context;
    this.matrices = Object.entries(MATRICES).flatMap(([name, Matrix]) => {
      const held = this.projections.filter(({ projection }) => matrixOf(projection, context) === name);
      return held.length > 0 ? [new Matrix(parts, held)] : [];
    });
    this.timed = this.matrices.filter((matrix) => matrix.startTick);
  }

  rowsOf(key: number): Row[] {
    return this.matrices.flatMap((matrix) => matrix.rowsOf(key));
  }

  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    if (start === end) return;
    for (let i = 0; i < this.matrices.length; i++) this.matrices[i].deliver(spikes, start, end, tick, offset);
  }

  arrive(tick: number, early: boolean): void {
    for (let i = 0; i < this.matrices.length; i++) this.matrices[i].arrive?.(tick, early);
  }

  startTick(clock: Clock): void {
    for (let i = 0; i < this.timed.length; i++) this.timed[i].startTick?.(clock);
  }

  overhear({ spikes, start, end }: TickSpikes, tick: number): void {
    for (let i = 0; i < this.timed.length; i++) this.timed[i].overhear?.(spikes, start, end, tick);
  }

  takeChunks(segment: number): RecordingChunk[] {
    return this.matrices.flatMap((matrix) => matrix.takeChunks?.(segment) ?? []);
  }

  listenersOf(population: number): PostSpikeListener[] {
    return this.matrices.flatMap((matrix) => matrix.listenersOf?.(population) ?? []);
  }

  /** This thread's share of a projection: one part, or none if it has no target here. */
  connections(projection: number): Connections[] {
    const { mapping, orders } = this.context;
    const { pre, post } = mapping.network.projections[projection];
    const neurons = (positions: Uint32Array, population: number) => {
      const order = orders[population];
      return order ? positions.map((one) => order.neuronAt[one]) : positions;
    };
    return this.matrices
      .flatMap((matrix) => matrix.connections(projection) ?? [])
      .map((part) => ({ ...part, pre: neurons(part.pre, pre), post: neurons(part.post, post) }));
  }

  report(ticks: number): SynapsesReport {
    const reports = this.matrices.map((matrix) => matrix.report(ticks));
    const dynamics = new Map(reports.flatMap((report) => [...(report.dynamics ?? [])]));
    const records = new Map(reports.flatMap((report) => [...(report.records ?? [])]));
    // Listed first, so that their order in a run's files does not depend on that of the projections.
    const provenance = this.context.cores.map(
      (): Record<string, number> => ({ [STATIC_SATURATIONS]: 0, [PLASTIC_SATURATIONS]: 0 }),
    );
    for (const { name, counts } of reports.flatMap((report) => report.provenance)) {
      for (const [localCore, own] of provenance.entries()) own[name] = (own[name] ?? 0) + counts[localCore];
    }
    return {
      provenance,
      projections: new Map(
        this.projections.map(({ projection, quantiser }) => [
          projection,
          {
            ...(records.get(projection) ?? quantiser.record),
            ...(dynamics.has(projection) && { dynamics: dynamics.get(projection) }),
          },
        ]),
      ),
      losses: new Map(reports.flatMap(({ losses }) => [...losses])),
    };
  }

  reset(): void {
    for (const matrix of this.matrices) matrix.reset();
  }
}
