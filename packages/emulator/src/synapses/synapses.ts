import type { Learner, LearningLosses } from "@vspin/compiler";
import type { Connections, ProjectionRecord } from "../types.ts";
import { staticConnections } from "./connections.ts";
import { DueRows } from "./due-rows.ts";
import { ListedRows } from "./listed-rows.ts";
import { PackedRows } from "./packed-rows.ts";
import { storeRows } from "./row-store.ts";
import type { Row, RowContext } from "./rows.ts";

/** All synapses onto one thread's cores. */
export class Synapses {
  private readonly context: RowContext;
  /** The static rows: due under ideal timing, packed under board timing. */
  private readonly due: DueRows | undefined;
  private readonly packed: PackedRows | undefined;
  private readonly listed: ListedRows[];
  /** By source population. */
  private readonly listedFrom: ListedRows[][];

  constructor(context: RowContext) {
    this.context = context;
    const { network } = context.setup.mapping;
    const { sources } = context.blocks;
    const isListed = (projection: number): boolean =>
      context.setup.exactWeights === true || network.projections[projection].plasticity !== undefined;
    this.listed = sources.filter((s) => isListed(s.projection)).map((s) => new ListedRows(context, s));
    const store = storeRows(
      context,
      sources.filter((s) => !isListed(s.projection)),
    );
    if (context.setup.timing === "ideal") this.due = new DueRows(context, store);
    else this.packed = new PackedRows(context, store);
    this.listedFrom = network.populations.map(() => []);
    for (const rows of this.listed)
      this.listedFrom[network.projections[rows.source.projection].pre].push(rows);
  }

  /** Under ideal timing: completes the input of `tick`, before the cores read it. An `early` call gets ahead with that. */
  arrive(tick: number, early: boolean): void {
    this.due?.arrive(tick, early);
  }

  /**
   * Under ideal timing: all rows of some pairs of key and count, their delays counted from `tick`, charged under `offset`
   * in the window.
   */
  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    if (start === end) return;
    this.due?.deliver(spikes, start, end, tick, offset);
    if (this.listed.length === 0) return;
    const { fabric, setup } = this.context;
    for (let at = start; at < end; at += 2) {
      const route = fabric.routeOf[spikes[at]];
      if (route < 0) continue;
      const { population, stage } = fabric.routes[route];
      const listed = this.listedFrom[population];
      if (listed.length === 0) continue;
      const sent = tick - stage * setup.mapping.populations[population].stageTicks;
      for (let spike = spikes[at + 1]; spike > 0; spike--)
        for (let i = 0; i < listed.length; i++) listed[i].deliver(spikes[at], tick, sent, offset);
    }
  }

  /** Under board timing. */
  rowsOf(key: number, population: number): Row[] {
    return [this.packed, ...this.listedFrom[population]].flatMap((rows) => rows?.rowsOf(key) ?? []);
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
    for (const rows of [this.due, this.packed, ...this.listed]) {
      const sums = rows instanceof ListedRows && rows.learner ? counts.plastics : counts.statics;
      for (const [slot, count] of rows?.saturations.entries() ?? []) sums[slot] += count;
    }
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
    this.due?.reset();
    for (const { learner } of this.listed) learner?.reset();
  }
}
