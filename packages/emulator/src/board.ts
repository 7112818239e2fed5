import { createRequire } from "node:module";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import { InputError } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { type Population, type Step, ticksOf } from "@vspin/network";
import { startWorkers, type Workers } from "@vspin/runtime";
import { SdramLoad } from "./chip/sdram.ts";
import type { BoardJob, Notice } from "./context.ts";
import type { Batch } from "./host/board-thread.ts";
import { BoardThread } from "./host/board-thread.ts";
import { Driver } from "./host/driver.ts";
import { jobOf } from "./host/job.ts";
import type { InputMessage } from "./host/live-inputs.ts";
import { mergeReports } from "./host/merge-reports.ts";
import { mergeConnections } from "./synapses/connections.ts";
import type { BoardOptions, BoardRecord, Connections } from "./types.ts";

/** A board with a network loaded. Wait for each step before the next, and close it when done. */
export class Board {
  private readonly job: BoardJob;
  private readonly options: BoardOptions;
  private readonly workers: Workers<BoardThread>;
  private readonly input: MessagePort | undefined;
  private readonly driver: Driver;
  private readonly sdram: SdramLoad;
  private readonly loadS: number;
  private readonly segmentTicks = [0];
  private ticksDone = 0;
  private stopped = false;

  constructor(
    job: BoardJob,
    options: BoardOptions,
    workers: Workers<BoardThread>,
    input: MessagePort | undefined,
    loadS: number,
  ) {
    this.job = job;
    this.options = options;
    this.workers = workers;
    this.input = input;
    this.loadS = loadS;
    this.sdram = new SdramLoad(job);
    this.driver = new Driver(workers, job, (ticks, results) => this.take(ticks, results));
  }

  /** A run of infinite length goes on until `stop`. */
  async step(step: Step): Promise<void> {
    if (step.op === "run") {
      const start = this.segmentTicks[this.segmentTicks.length - 1];
      const ticks = Number.isFinite(step.ms)
        ? ticksOf(step.ms, this.job.mapping.network.timestepMs)
        : step.ms;
      if (!(await this.driver.run(start, start + ticks))) this.stopped = true;
    } else if (step.op === "reset") {
      await this.workers.call("reset");
      this.sdram.reset();
      this.segmentTicks.push(0);
    } else {
      await this.workers.call("change", step);
    }
  }

  private async take(ticks: number, results: Batch[]): Promise<void> {
    this.segmentTicks[this.segmentTicks.length - 1] += ticks;
    this.ticksDone += ticks;
    this.sdram.add(results.map(({ dma }) => dma));
    for (const chunk of results.flatMap(({ chunks }) => chunks)) await this.options.onRecording?.(chunk);
    for (const chunk of results.flatMap(({ packets }) => packets))
      await this.options.packets?.onCounts(chunk);
    this.options.onProgress?.(this.ticksDone);
  }

  /** Ends the run that is under way, within about a tenth of a second. Its `step` then resolves. */
  stop(): void {
    this.driver.stop();
  }

  pause(): void {
    this.driver.pause();
  }

  resume(): void {
    this.driver.resume();
  }

  /** Makes an injector's neurons fire in `tick`, or as soon as possible. A tick that has passed counts as late. */
  inject(population: number, neurons: ArrayLike<number>, tick?: number): void {
    this.send("injector", { population, neurons, tick });
  }

  /** Changes the rate of one Poisson source from `tick`, or as soon as possible. */
  setRate(population: number, neuron: number, rateHz: number, tick?: number): void {
    if (!(rateHz >= 0 && rateHz < 2 ** 16)) {
      throw new InputError("live input", `a rate must be at least 0 and below 65536 Hz, not ${rateHz}.`);
    }
    this.send("poisson", { population, neurons: [neuron], rateHz, tick });
  }

  private send(kind: Population["kind"], message: InputMessage): void {
    const refuse = (problem: string): InputError => new InputError("live input", problem);
    if (!this.input) throw refuse("this run takes none. Start it with live input on.");
    const population = this.job.mapping.network.populations[message.population];
    const name = JSON.stringify(population?.label ?? message.population);
    if (population?.kind !== kind) {
      throw refuse(
        `${name} must be a ${kind === "poisson" ? "SpikeSourcePoisson" : "SpikeInjector"} population.`,
      );
    }
    const neurons = Array.from(message.neurons);
    const stray = neurons.findIndex(
      (neuron) => !Number.isInteger(neuron) || neuron < 0 || neuron >= population.size,
    );
    if (stray >= 0) throw refuse(`${name} has neurons 0 to ${population.size - 1}, not ${neurons[stray]}.`);
    if (!Number.isInteger(message.tick ?? 0))
      throw refuse(`a tick must be a whole number, not ${message.tick}.`);
    this.input.postMessage({ ...message, neurons });
  }

  /** Everything counted so far. */
  async record(): Promise<BoardRecord> {
    const reports = await this.workers.call("report");
    return {
      ...mergeReports(this.job.mapping, reports, this.sdram),
      segmentTicks: [...this.segmentTicks],
      stopped: this.stopped,
      host: {
        threads: this.job.threads,
        backend: reports.some(({ isNative }) => isNative) ? "native" : "wasm",
        loadS: this.loadS,
        runS: this.driver.seconds,
        slowestWindowS: 0,
        ...reports[0].host,
      },
    };
  }

  async connections(projection: number): Promise<Connections> {
    return mergeConnections((await this.workers.call("connections", projection)).flat());
  }

  /** One of the model's `stateNames`, for each neuron of a population, as the last step left it. */
  async state(population: number, name: string): Promise<Float64Array> {
    const values = new Float64Array(this.job.mapping.network.populations[population].size);
    for (const slice of (await this.workers.call("state", population, name)).flat())
      values.set(slice.values, slice.first);
    return values;
  }

  async close(): Promise<void> {
    this.driver.stop();
    this.input?.close();
    await this.workers.close();
  }
}

/** Starts the threads, which compile their kernels and build their rows. */
export async function loadBoard(mapping: Mapping, options: BoardOptions): Promise<Board> {
  const started = performance.now();
  const job = jobOf(mapping, options);
  const channel = options.live?.input ? new MessageChannel() : undefined;
  const notify = (notice: Notice): void =>
    "frame" in notice ? options.live?.onFrame?.(notice.frame) : options.trace?.onLine(notice.traceLine);
  const workers = await startWorkers({
    // Resolved through the package, so that it is the built file even when this one is run as source.
    entry: createRequire(import.meta.url).resolve("@vspin/emulator/worker"),
    threads: options.threads === 0 ? 0 : job.threads,
    job,
    notify,
    input: channel?.port2,
    barrier: job.exchange,
    create: (start) => new BoardThread(start, options.kernelCache),
  });
  return new Board(job, options, workers, channel?.port1, (performance.now() - started) / 1000);
}
