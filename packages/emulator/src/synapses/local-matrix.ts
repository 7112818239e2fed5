import type { Fabric } from "../chip/fabric.ts";
import type { Connections } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { LocalRows } from "./local-rows.ts";
import { type MatrixReport, STATIC_SATURATIONS, type SynapticMatrix } from "./matrix.ts";
import type { Row, RowParts } from "./rows.ts";

/** Convolutions and pooled dense projections. As on a board, they have no rows: a core keeps the connector's weights. */
export class LocalMatrix implements SynapticMatrix {
  private readonly fabric: Fabric;
  private readonly held: LocalRows[];

  constructor(parts: RowParts, projections: IncomingProjection[]) {
    this.fabric = parts.fabric;
    this.held = projections.map((incoming) => new LocalRows(parts, incoming));
  }

  rowsOf(key: number): Row[] {
    const { routes, routeOf } = this.fabric;
    return this.held.flatMap((rows) =>
      key >= rows.firstKey && key < rows.endKey ? rows.rowsOf(routes[routeOf[key]], key) : [],
    );
  }

  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    const { routes, routeOf } = this.fabric;
    for (let at = start; at < end; ) {
      const first = at;
      const key = spikes[at];
      while (at < end && routeOf[spikes[at]] === routeOf[key]) at += 2;
      if (routeOf[key] < 0) continue;
      for (const rows of this.held) {
        if (key >= rows.firstKey && key < rows.endKey)
          rows.deliver(routes[routeOf[key]], spikes, first, at, tick, offset);
      }
    }
  }

  connections(projection: number): Connections | undefined {
    return this.held.find(({ incoming }) => incoming.projection === projection)?.connections();
  }

  report(): MatrixReport {
    return {
      provenance: this.held.map(({ saturations }) => ({ name: STATIC_SATURATIONS, counts: saturations })),
      losses: new Map(),
      records: new Map(this.held.map((rows) => [rows.incoming.projection, rows.record()])),
    };
  }

  /** It learns nothing, and all that is on its way lies in the rings. */
  reset(): void {}
}
