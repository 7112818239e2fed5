import type { Connections } from "../types.ts";
import type { IncomingProjection } from "./blocks.ts";
import { staticConnections } from "./connections.ts";
import { DueRows } from "./due-rows.ts";
import { type MatrixReport, STATIC_SATURATIONS, type SynapticMatrix } from "./matrix.ts";
import { PackedRows } from "./packed-rows.ts";
import { storeRows } from "./row-store.ts";
import type { Row, RowParts } from "./rows.ts";

/** Projections whose synapses are the board's 32-bit words, and never change. */
export class StaticMatrix implements SynapticMatrix {
  private readonly parts: RowParts;
  private readonly projections: IncomingProjection[];
  /** The words are laid out for one timing: due rows for the ideal one, packed rows for the board's. */
  private readonly due: DueRows | undefined;
  private readonly packed: PackedRows | undefined;

  constructor(parts: RowParts, projections: IncomingProjection[]) {
    this.parts = parts;
    this.projections = projections;
    const store = storeRows(parts, projections);
    if (parts.context.timing === "ideal") this.due = new DueRows(parts, store);
    else this.packed = new PackedRows(parts, store);
  }

  rowsOf(key: number): Row[] {
    return this.packed?.rowsOf(key) ?? [];
  }

  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    this.due?.deliver(spikes, start, end, tick, offset);
  }

  arrive(tick: number, early: boolean): void {
    this.due?.arrive(tick, early);
  }

  connections(projection: number): Connections | undefined {
    const held = this.projections.find((incoming) => incoming.projection === projection);
    const { context, blocks } = this.parts;
    return held && staticConnections(context.mapping, blocks.of([held]), held.quantiser.record.synapses);
  }

  report(): MatrixReport {
    const { saturations } = this.due ?? (this.packed as PackedRows);
    return { provenance: [{ name: STATIC_SATURATIONS, counts: saturations }], losses: new Map() };
  }

  reset(): void {
    this.due?.reset();
  }
}
