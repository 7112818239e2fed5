import { type PoissonPopulation, PopulationStreams, Random } from "@vspin/network";
import { neuronOf, type Slice, sizeOf, type ThreadContext } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import { type AppGroup, type Change, coreOf } from "./core-app.ts";
import { type Period, PoissonCore } from "./poisson-core.ts";
import type { PoissonLoops } from "./poisson-loops.ts";
import { listOf } from "./source-cores.ts";

export class PoissonGroup implements AppGroup {
  readonly cores: PoissonCore[];
  private readonly timestepMs: number;
  private readonly streams: PopulationStreams;
  private parameters: PoissonPopulation["parameters"];
  private schedule: PoissonPopulation["schedule"];

  constructor(
    context: Pick<ThreadContext, "arena" | "mapping" | "seed" | "cores" | "prices" | "idleChanges">,
    population: PoissonPopulation,
    slices: Slice[],
    log: SpikeLog,
    loops: PoissonLoops,
  ) {
    this.timestepMs = context.mapping.network.timestepMs;
    this.streams = new PopulationStreams(context.seed, population);
    this.parameters = population.parameters;
    this.schedule = population.schedule;
    this.cores = slices.map((slice) => new PoissonCore(context, slice, log, loops));
  }

  change(change: Change): void {
    if (change.op !== "set") return;
    this.parameters = { ...this.parameters, ...change.values };
    this.schedule = change.schedule ?? this.schedule;
    this.loadPeriods();
  }

  input(neuron: number, rateHz?: number): void {
    if (rateHz === undefined) return;
    const core = coreOf(this.cores, neuron);
    core?.setRate(neuron - core.slice.first, rateHz);
  }

  reset(segment: number): void {
    for (const core of this.cores) {
      for (let place = 0; place < sizeOf(core.slice); place++)
        core.seed(place, new Random(this.streams.words("poisson", segment, neuronOf(core.slice, place))));
    }
    this.loadPeriods();
  }

  private loadPeriods(): void {
    for (const core of this.cores) {
      for (const [index, periods] of this.periodsOf(core.slice).entries()) core.schedule(index, periods);
    }
  }

  private periodsOf(slice: Slice): Period[][] {
    const ticks = (ms: number): number => Math.floor(ms / this.timestepMs + 0.5);
    const period = (rateHz: number, start: number, duration: number): Period => ({
      rateHz: Math.max(0, rateHz),
      start: ticks(start),
      end: ticks(start) + ticks(duration),
    });

    const { schedule } = this;
    if (schedule) {
      return Array.from({ length: sizeOf(slice) }, (_, index) => {
        const [rates, starts, durations] = [schedule.rates, schedule.starts, schedule.durations].map(
          (lists) => listOf(lists, neuronOf(slice, index)),
        );
        return Array.from(rates, (rate, i) => period(rate, starts[i], durations[i]));
      });
    }
    const { rate, start, duration } = this.streams.draw(this.parameters, slice);
    return Array.from(rate, (rateHz, i) => [period(rateHz, start[i], duration[i])]);
  }
}
