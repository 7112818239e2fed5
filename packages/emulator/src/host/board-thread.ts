import { InputError } from "@vspin/base";
import type { ServiceStart } from "@vspin/runtime";
import { Arena, Pacer } from "@vspin/runtime";
import type { Change } from "../apps/core-app.ts";
import { Inspector } from "../apps/inspector.ts";
import type { Job, Setup } from "../context.ts";
import { type Notice, tickSeconds } from "../context.ts";
import { Frames } from "../recording/frames.ts";
import type { SignalRecorder } from "../recording/signal-recorder.ts";
import type { Clock } from "../recording/spike-log.ts";
import { BoardTimer } from "../timing/board-scheduler.ts";
import { IdealTimer } from "../timing/ideal-scheduler.ts";
import type { Timer } from "../timing/scheduler.ts";
import type { Connections, RecordingChunk } from "../types.ts";
import { Exchange } from "./exchange.ts";
import { LiveInputs } from "./live-inputs.ts";
import { type Assembly, ampleBytes, assemble } from "./load-thread.ts";
import { reportThread, type ThreadReport } from "./report.ts";

/** What a stretch of ticks produced on one thread. */
export interface Stretch {
  chunks: RecordingChunk[];
  /** SDRAM words moved, by tick and then chip. */
  dma: Uint32Array;
}

/** The model time whose slowest run the host reports. */
const WATCHED_MS = 50;

function pacerOf(job: Job): Pacer {
  return new Pacer({
    paced: job.paced ?? false,
    tickMs: 1000 * tickSeconds(job),
    windowTicks: Math.max(1, Math.round(WATCHED_MS / job.mapping.network.timestepMs)),
  });
}

function tooLarge(bytes: number): InputError {
  return new InputError(
    "--threads",
    `one thread's share of this network needs ${(bytes / 2 ** 30).toFixed(1)} GiB, and a thread holds 4. ` +
      "Use more threads (under --timing board, which runs on one, a smaller network).",
  );
}

/** One thread's share of the board. All threads are given the same calls, in the same order. */
export class Engine {
  private readonly setup: Setup;
  private readonly clock: Clock = { segment: 0, tick: 0, elapsed: 0 };
  private readonly exchange: Exchange;
  private readonly inspector: Inspector;
  private readonly assembly: Assembly;
  private readonly timer: Timer;
  private readonly pacer: Pacer | undefined;
  private readonly frames: Frames | undefined;
  private readonly inputs: LiveInputs | undefined;
  /** For live frames: each core's work, and the ticks run, when its load was last shown. */
  private readonly shown: { work: Float64Array; ticks: number };

  constructor(
    { job, input, ...options }: ServiceStart<Job, Notice>,
    kernelCache: Setup["kernelCache"] = new Map(),
  ) {
    const cores = job.mapping.cores.flatMap((_, core) =>
      job.threadOf[core] === options.thread ? [core] : [],
    );
    const slotOf = new Int32Array(job.mapping.cores.length).fill(-1);
    for (const [slot, core] of cores.entries()) slotOf[core] = slot;
    const setup: Setup = {
      ...job,
      ...options,
      kernelCache,
      arena: new Arena(ampleBytes(job, cores), tooLarge),
      cores,
      slotOf,
    };
    const isFirst = setup.thread === 0;

    this.setup = setup;
    this.exchange = new Exchange(job, setup.thread);
    this.inspector = new Inspector(setup, this.clock);
    this.assembly = assemble(setup, this.clock, this.exchange, this.inspector);
    this.timer = job.timing === "board" ? new BoardTimer(this.assembly) : new IdealTimer(this.assembly);
    this.pacer = isFirst ? pacerOf(job) : undefined;
    this.frames = isFirst && job.frames ? new Frames(setup, job.frames) : undefined;
    this.inputs = input && new LiveInputs(input, this.assembly.groups);
    this.shown = { work: new Float64Array(cores.length), ticks: 0 };
    for (const group of this.assembly.groups.values()) group.reset(0);
  }

  /** `afresh` marks the first stretch of a run, or the first after a pause. */
  advance(ticks: number, afresh: boolean): Stretch {
    const { clock, assembly } = this;
    const { windowTicks } = this.setup;
    if (afresh) this.pacer?.restart();
    const dma = assembly.accounts.open(ticks);
    const signals = assembly.neurons.flatMap((group) => group.signals);
    for (const end = clock.tick + ticks; clock.tick < end; ) {
      const length = Math.min(end - clock.tick, windowTicks - (clock.tick % windowTicks));
      this.runWindow(length, signals);
      this.pacer?.finished(length);
    }
    const chunks = [
      ...[...assembly.logs.values()].flatMap((log) => log.takeChunks()),
      ...signals.flatMap((signal) => signal.takeChunks(clock.segment)),
    ];
    return { chunks, dma };
  }

  private runWindow(length: number, signals: SignalRecorder[]): void {
    const { clock, exchange, timer } = this;

    const { tick, elapsed } = clock;
    for (let offset = 0; offset < length; offset++, clock.tick++, clock.elapsed++) {
      this.inputs?.apply(clock);
      timer.update(clock.tick, offset);
      for (let i = 0; i < signals.length; i++) signals[i].sample(clock.tick);
      exchange.endTick(offset);
    }
    exchange.publish();
    timer.getAhead?.(clock.tick);
    exchange.swap();
    for (let offset = 0; offset < length; offset++) {
      exchange.read(offset);
      timer.receive(tick + offset, offset, elapsed + offset, exchange);
      if (this.setup.frames) this.show(this.setup.frames, tick + offset, elapsed + offset + 1);
    }
  }

  private show({ frameTicks, load }: NonNullable<Job["frames"]>, tick: number, ticks: number): void {
    if ((tick + 1) % frameTicks === 0) {
      const { shown } = this;
      for (const [slot, core] of this.setup.cores.entries()) {
        const work = this.assembly.accounts.ledger.work(slot, ticks);
        load[core] = (work - shown.work[slot]) / (ticks - shown.ticks);
        shown.work[slot] = work;
      }
      shown.ticks = ticks;
    }
    this.frames?.add(this.clock.segment, tick, this.exchange);
  }

  /** Ends a run: hands over the frame that it left unfinished. */
  flush(): void {
    this.frames?.flush(this.clock.segment);
  }

  change(change: Change): void {
    const { groups, neurons } = this.assembly;
    const changed = change.op === "currents" ? neurons : [groups.get(change.population)];
    for (const group of changed) group?.change(change, this.clock.tick);
  }

  reset(): void {
    const { groups, synapses, accounts } = this.assembly;
    this.clock.segment++;
    this.clock.tick = 0;
    for (const group of groups.values()) group.reset(this.clock.segment);
    for (const part of [synapses, accounts, this.timer, this.inputs]) part?.reset();
  }

  connections(projection: number): Connections {
    return this.assembly.synapses.connections(projection);
  }

  report(): ThreadReport {
    return {
      ...reportThread(this.assembly, this.timer, this.clock.elapsed),
      overflow: this.inspector.overflow,
      host: this.pacer?.report(),
      liveInput: this.inputs?.report(),
    };
  }
}
