import type { Mapping } from "@vspin/mapper";
import type { Fabric } from "../chip/fabric.ts";
import type { PostSpikeListener } from "../recording/spike-log.ts";
import type { Connections } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { ListedRows } from "./listed-rows.ts";
import { type MatrixReport, PLASTIC_SATURATIONS, STATIC_SATURATIONS, type SynapticMatrix } from "./matrix.ts";
import type { Row, RowParts } from "./rows.ts";

/** Projections whose weights do not fit a fixed 16-bit word, because they are plastic or exact. */
export class ListMatrix implements SynapticMatrix {
  private readonly mapping: Mapping;
  private readonly fabric: Fabric;
  private readonly listed: ListedRows[];
  /** By source population. */
  private readonly listedFrom: ListedRows[][];

  constructor(parts: RowParts, projections: IncomingProjection[]) {
    this.mapping = parts.context.mapping;
    this.fabric = parts.fabric;
    const { network } = this.mapping;
    this.listed = projections.map((incoming) => new ListedRows(parts, incoming));
    this.listedFrom = network.populations.map(() => []);
    for (const rows of this.listed)
      this.listedFrom[network.projections[rows.incoming.projection].pre].push(rows);
  }

  rowsOf(key: number): Row[] {
    const { routes, routeOf } = this.fabric;
    return this.listedFrom[routes[routeOf[key]].population].flatMap((rows) => rows.rowsOf(key));
  }

  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    const { fabric, mapping } = this;
    for (let at = start; at < end; at += 2) {
      const route = fabric.routeOf[spikes[at]];
      if (route < 0) continue;
      const { population, stage } = fabric.routes[route];
      const listed = this.listedFrom[population];
      if (listed.length === 0) continue;
      const sent = tick - stage * mapping.populations[population].stageTicks;
      for (let spike = spikes[at + 1]; spike > 0; spike--)
        for (let i = 0; i < listed.length; i++) listed[i].deliver(spikes[at], tick, sent, offset);
    }
  }

  listenersOf(population: number): PostSpikeListener[] {
    const { projections } = this.mapping.network;
    return this.listed.flatMap(({ incoming, learner }) =>
      learner && projections[incoming.projection].post === population ? [learner] : [],
    );
  }

  connections(projection: number): Connections | undefined {
    return this.listed.find(({ incoming }) => incoming.projection === projection)?.connections();
  }

  report(): MatrixReport {
    return {
      provenance: this.listed.map(({ learner, saturations }) => ({
        name: learner ? PLASTIC_SATURATIONS : STATIC_SATURATIONS,
        counts: saturations,
      })),
      losses: new Map(
        this.listed.flatMap(({ incoming, learner }) =>
          learner ? [[incoming.projection, learner.losses()]] : [],
        ),
      ),
    };
  }

  reset(): void {
    for (const { learner } of this.listed) learner?.reset();
  }
}
