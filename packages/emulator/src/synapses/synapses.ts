import type { Learner, LearningLosses } from "@vspin/compiler";
import type { Connections, ProjectionRecord } from "../types.ts";
import { staticConnections } from "./connections.ts";
import { ListedRows } from "./listed-rows.ts";
import { PackedRows, type RowContext } from "./packed-rows.ts";
import type { Row, Rows } from "./rows.ts";

/** All synapses onto one thread's cores. */
export class Synapses {
  private readonly context: RowContext;
  private readonly packed: PackedRows;
  private readonly listed: ListedRows[];
  /** By source population. */
  private readonly listedFrom: ListedRows[][];
  private readonly all: Rows[];

  constructor(context: RowContext) {
    this.context = context;
    const { network } = context.setup.mapping;
    const { sources } = context.blocks;
    const isListed = (projection: number): boolean =>
      context.setup.exactWeights === true || network.projections[projection].plasticity !== undefined;
    this.listed = sources.filter((s) => isListed(s.projection)).map((s) => new ListedRows(context, s));
    this.packed = new PackedRows(
      context,
      sources.filter((s) => !isListed(s.projection)),
    );
    this.all = [this.packed, ...this.listed];
    this.listedFrom = network.populations.map(() => []);
    for (const rows of this.listed)
      this.listedFrom[network.projections[rows.source.projection].pre].push(rows);
  }

  /** Processes every row of one spike; see `Rows.deliver`. */
  deliver(key: number, population: number, tick: number, sent: number, offset: number): void {
    this.packed.deliver(key, tick, sent, offset);
    const listed = this.listedFrom[population];
    for (let i = 0; i < listed.length; i++) listed[i].deliver(key, tick, sent, offset);
  }

  rowsOf(key: number, population: number): Row[] {
    return [this.packed, ...this.listedFrom[population]].flatMap((rows) => rows.rowsOf(key));
  }

  /** The learners that must hear of a population's spikes. */
  learnersOf(population: number): Learner[] {
    const { projections } = this.context.setup.mapping.network;
    return this.listed.flatMap(({ source, learner }) =>
      learner && projections[source.projection].post === population ? [learner] : [],
    );
  }

  /** By slot. */
  saturations(): { statics: Float64Array; plastics: Float64Array } {
    const slots = this.context.setup.cores.length;
    const counts = { statics: new Float64Array(slots), plastics: new Float64Array(slots) };
    for (const rows of this.all) rows.addSaturations(counts.statics, counts.plastics);
    return counts;
  }

  /** By projection, for those with a target on this thread. */
  records(): Map<number, ProjectionRecord> {
    return new Map(
      this.context.blocks.sources.map(({ projection, quantiser }) => [projection, quantiser.record]),
    );
  }

  /** By projection, for the plastic ones. */
  losses(): Map<number, LearningLosses> {
    return new Map(
      this.listed.flatMap(({ source, learner }) => (learner ? [[source.projection, learner.losses()]] : [])),
    );
  }

  connections(projection: number): Connections {
    const listed = this.listed.find(({ source }) => source.projection === projection);
    if (listed) return listed.connections();
    const { setup, blocks } = this.context;
    const sources = blocks.sources.filter((source) => source.projection === projection);
    return staticConnections(setup.mapping, blocks.of(sources), sources[0]?.quantiser.record.synapses ?? 0);
  }

  reset(): void {
    for (const { learner } of this.listed) learner?.reset();
  }
}
