import { takesRows } from "@vspin/mapper";
import type { Fabric } from "../chip/fabric.ts";
import type { ThreadContext } from "../context.ts";
import type { SignalChunk } from "../types.ts";

/** One core that is watched. */
interface Counted {
  population: number;
  /** Its place among its population's cores that take rows. */
  column: number;
  arriving: number;
  counts: number[];
}

/** Counts the packets that reach a population's cores in each tick. As on a board, a count is dated by the next tick. */
export class PacketLog {
  private readonly counted: Counted[] = [];
  private readonly byRoute: Counted[][];
  private firstSample = 0;

  constructor({ mapping, localCoreOf, packetsOf = [] }: ThreadContext, fabric: Fabric) {
    const byCore = new Map<number, Counted>();
    const columns = new Map(packetsOf.map((population) => [population, 0]));
    for (const [core, { population }] of mapping.cores.entries()) {
      const column = columns.get(population);
      if (column === undefined || !takesRows(mapping, mapping.cores[core])) continue;
      columns.set(population, column + 1);
      if (localCoreOf[core] >= 0) byCore.set(core, { population, column, arriving: 0, counts: [0] });
    }
    this.counted = [...byCore.values()];
    this.byRoute = fabric.routes.map(({ cores }) => cores.flatMap((core) => byCore.get(core) ?? []));
  }

  send(route: number, packets: number): void {
    for (const core of this.byRoute[route]) core.arriving += packets;
  }

  endTick(): void {
    for (const core of this.counted) {
      core.counts.push(core.arriving);
      core.arriving = 0;
    }
  }

  /** The newest count stays, since its tick has not been run. */
  takeChunks(segment: number): SignalChunk[] {
    const { firstSample } = this;
    this.firstSample += (this.counted[0]?.counts.length ?? 1) - 1;
    return this.counted.map(({ population, column, counts }) => ({
      ...{ kind: "signal", segment, population, variable: "packets-per-timestep", firstSample },
      ...{
        firstColumn: column,
        columns: 1,
        values: Uint32Array.from(counts.splice(0, counts.length - 1)),
        unit: 1,
      },
    }));
  }

  reset(): void {
    this.firstSample = 0;
    for (const core of this.counted) core.counts = [0];
  }
}
