import type { Learner, LearningLosses } from "@vspin/compiler";
import type { Connections, ProjectionRecord } from "../types.ts";
import { staticConnections } from "./connections.ts";
import { DueRows } from "./due-rows.ts";
import { ListedRows } from "./listed-rows.ts";
import { PackedRows } from "./packed-rows.ts";
import { storeRows } from "./row-store.ts";
import type { Row, RowParts } from "./rows.ts";

/** All synapses onto one thread's cores. */
export class Synapses {
  private readonly parts: RowParts;
  /** The static rows: due under ideal timing, packed under board timing. */
  private readonly due: DueRows | undefined;
  private readonly packed: PackedRows | undefined;
  private readonly listed: ListedRows[];
  /** By source population. */
  private readonly listedFrom: ListedRows[][];

  constructor(parts: RowParts) {
    this.parts = parts;
    const { network } = parts.context.mapping;
    const { projections } = parts.blocks;
    const isListed = (projection: number): boolean =>
      parts.context.exactWeights === true || network.projections[projection].plasticity !== undefined;
    this.listed = projections.filter((s) => isListed(s.projection)).map((s) => new ListedRows(parts, s));
    const store = storeRows(
      parts,
      projections.filter((s) => !isListed(s.projection)),
    );
    if (parts.context.timing === "ideal") this.due = new DueRows(parts, store);
    else this.packed = new PackedRows(parts, store);
    this.listedFrom = network.populations.map(() => []);
    for (const rows of this.listed)
      this.listedFrom[network.projections[rows.incoming.projection].pre].push(rows);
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
    const { fabric, context } = this.parts;
    for (let at = start; at < end; at += 2) {
      const route = fabric.routeOf[spikes[at]];
      if (route < 0) continue;
      const { population, stage } = fabric.routes[route];
      const listed = this.listedFrom[population];
      if (listed.length === 0) continue;
      const sent = tick - stage * context.mapping.populations[population].stageTicks;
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
    const { projections } = this.parts.context.mapping.network;
    return this.listed.flatMap(({ incoming, learner }) =>
      learner && projections[incoming.projection].post === population ? [learner] : [],
    );
  }

  /** By local core. */
  saturations(): { statics: Float64Array; plastics: Float64Array } {
    const localCores = this.parts.context.cores.length;
    const counts = { statics: new Float64Array(localCores), plastics: new Float64Array(localCores) };
    for (const rows of [this.due, this.packed, ...this.listed]) {
      const sums = rows instanceof ListedRows && rows.learner ? counts.plastics : counts.statics;
      for (const [localCore, count] of rows?.saturations.entries() ?? []) sums[localCore] += count;
    }
    return counts;
  }

  /** By projection, for those with a target on this thread. */
  records(): Map<number, ProjectionRecord> {
    return new Map(
      this.parts.blocks.projections.map(({ projection, quantiser }) => [projection, quantiser.record]),
    );
  }

  /** By projection, for the plastic ones. */
  losses(): Map<number, LearningLosses> {
    return new Map(
      this.listed.flatMap(({ incoming, learner }) =>
        learner ? [[incoming.projection, learner.losses()]] : [],
      ),
    );
  }

  connections(projection: number): Connections {
    const listed = this.listed.find(({ incoming }) => incoming.projection === projection);
    if (listed) return listed.connections();
    const { context, blocks } = this.parts;
    const projections = blocks.projections.filter((incoming) => incoming.projection === projection);
    return staticConnections(
      context.mapping,
      blocks.of(projections),
      projections[0]?.quantiser.record.synapses ?? 0,
    );
  }

  reset(): void {
    this.due?.reset();
    for (const { learner } of this.listed) learner?.reset();
  }
}
