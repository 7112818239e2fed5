import { UintList } from "@vspin/base";
import type { ThreadContext } from "../context.ts";
import type { RewiringChunk, RewiringRecord } from "../types.ts";
import { SeriesBuilder } from "./series.ts";
import type { Clock } from "./spike-log.ts";

/** Counts the synapses that one population gains and loses and, if asked to, records each. */
export class RewiringLog {
  private readonly population: number;
  /** By target neuron; empty where nothing is recorded. */
  private readonly recorded: Uint8Array;
  private readonly columns = {
    ticks: new UintList(),
    projections: new UintList(),
    pre: new UintList(),
    post: new UintList(),
    formed: new UintList(),
  };
  /** By projection. */
  private readonly counts = new Map<number, Record<"formed" | "eliminated", SeriesBuilder>>();

  constructor({ mapping: { network }, recording }: ThreadContext, population: number) {
    this.population = population;
    const recorder = network.recorders.find(
      (one) => recording && one.population === population && one.ofSynapses,
    );
    this.recorded = new Uint8Array(recorder ? network.populations[population].size : 0).fill(
      recorder?.neurons ? 0 : 1,
    );
    for (const neuron of recorder?.neurons ?? []) this.recorded[neuron] = 1;
  }

  add(clock: Clock, projection: number, pre: number, post: number, formed: boolean): void {
    this.countsOf(projection)[formed ? "formed" : "eliminated"].add(clock.elapsed, 1);
    if (!this.recorded[post]) return;
    const { columns } = this;
    columns.ticks.push(clock.tick);
    columns.projections.push(projection);
    columns.pre.push(pre);
    columns.post.push(post);
    columns.formed.push(Number(formed));
  }

  private countsOf(projection: number) {
    const counts = this.counts.get(projection) ?? {
      formed: new SeriesBuilder("sum"),
      eliminated: new SeriesBuilder("sum"),
    };
    this.counts.set(projection, counts);
    return counts;
  }

  takeChunks(segment: number): RewiringChunk[] {
    const { ticks, projections, pre, post, formed } = this.columns;
    if (ticks.length === 0) return [];
    return [
      {
        ...{ kind: "rewiring", segment, population: this.population, ticks: ticks.take() },
        ...{ projections: projections.take(), pre: pre.take(), post: post.take(), formed: formed.take() },
      },
    ];
  }

  report(projection: number, ticks: number): Pick<RewiringRecord, "formed" | "eliminated"> {
    const { formed, eliminated } = this.countsOf(projection);
    return { formed: formed.build(ticks), eliminated: eliminated.build(ticks) };
  }
}
