import type { CodeCache } from "@vspin/compiler";
import type { ServiceStart } from "@vspin/runtime";
import { Pacer } from "@vspin/runtime";
import type { AppGroup, Change, StateSlice } from "../apps/core-app.ts";
import type { BoardJob, ThreadContext } from "../context.ts";
import { type Notice, tickSeconds } from "../context.ts";
import { Frames } from "../recording/frames.ts";
import type { SignalRecorder } from "../recording/signal-recorder.ts";
import type { Clock } from "../recording/spike-log.ts";
import { BoardScheduler } from "../timing/board-scheduler.ts";
import { IdealScheduler } from "../timing/ideal-scheduler.ts";
import type { Scheduler } from "../timing/scheduler.ts";
import type { Connections, RecordingChunk, SignalChunk } from "../types.ts";
import { Exchange } from "./exchange.ts";
import { LiveInputs } from "./live-inputs.ts";
import { type LoadedThread, loadThread } from "./load-thread.ts";
import { reportThread, type ThreadReport } from "./report.ts";
import { threadContext } from "./thread-context.ts";

/** What a batch of ticks produced on one thread. */
export interface Batch {
  chunks: RecordingChunk[];
  packets: SignalChunk[];
  /** SDRAM words moved, by tick and then chip. */
  dma: Uint32Array;
}

/** The model time whose slowest run the host reports. */
const WATCHED_MS = 50;

function pacerOf(job: BoardJob): Pacer {
  return new Pacer({
    paced: job.paced ?? false,
    tickMs: 1000 * tickSeconds(job),
    windowTicks: Math.max(1, Math.round(WATCHED_MS / job.mapping.network.timestepMs)),
  });
}

/** One thread's share of the board. All threads are given the same calls, in the same order. */
export class BoardThread {
  private readonly context: ThreadContext;
  private readonly clock: Clock = { segment: 0, tick: 0, elapsed: 0 };
  private readonly exchange: Exchange;
  private readonly loaded: LoadedThread;
  private readonly scheduler: Scheduler;
  private readonly pacer: Pacer | undefined;
  private readonly frames: Frames | undefined;
  private readonly inputs: LiveInputs | undefined;
  /** For live frames: each core's work, and the ticks run, when its load was last shown. */
  private readonly shown: { work: Float64Array; ticks: number };

  constructor({ job, input, ...options }: ServiceStart<BoardJob, Notice>, cache?: CodeCache) {
    const context = threadContext(job, options, cache);
    const isFirst = context.thread === 0;

    this.context = context;
    this.exchange = new Exchange(job, context.thread);
    this.loaded = loadThread(context, this.clock, this.exchange);
    this.scheduler =
      job.timing === "board" ? new BoardScheduler(this.loaded) : new IdealScheduler(this.loaded);
    this.pacer = isFirst ? pacerOf(job) : undefined;
    this.frames = isFirst && job.frames ? new Frames(context, job.frames) : undefined;
    this.inputs = input && new LiveInputs(input, this.loaded.groups, context.orders);
    this.shown = { work: new Float64Array(context.cores.length), ticks: 0 };
    for (const group of this.loaded.groups.flat()) group.reset(0);
  }

  /** `afresh` marks the first batch of a run, or the first after a pause. */
  advance(ticks: number, afresh: boolean): Batch {
    const { clock, loaded } = this;
    const { windowTicks } = this.context;
    if (afresh) this.pacer?.restart();
    const dma = loaded.accounts.open(ticks);
    const signals = loaded.groups.flat().flatMap((group) => group.signals ?? []);
    const silent = [...loaded.logs]
      .flatMap(([population, log]) => (log.hasFired ? [] : loaded.groups[population]))
      .filter((group) => group.watchSilence);
    for (const end = clock.tick + ticks; clock.tick < end; ) {
      const length = Math.min(end - clock.tick, windowTicks - (clock.tick % windowTicks));
      this.runWindow(length, signals, silent);
      this.pacer?.finished(length);
    }
    const chunks = [
      ...[...loaded.logs.values()].flatMap((log) => log.takeChunks()),
      ...signals.flatMap((signal) => signal.takeChunks(clock.segment)),
      ...loaded.synapses.takeChunks(clock.segment),
    ];
    return { chunks, packets: loaded.accounts.packets?.takeChunks(clock.segment) ?? [], dma };
  }

  private runWindow(length: number, signals: SignalRecorder[], silent: AppGroup[]): void {
    const { clock, exchange, scheduler } = this;
    const { synapses } = this.loaded;
    const { tick, elapsed } = clock;
    for (let offset = 0; offset < length; offset++, clock.tick++, clock.elapsed++) {
      this.inputs?.apply(clock);
      synapses.startTick(clock);
      scheduler.update(clock.tick, offset);
      for (let i = 0; i < signals.length; i++) signals[i].sample(clock.tick);
      for (let i = 0; i < silent.length; i++) silent[i].watchSilence?.(clock.tick);
      exchange.endTick(offset);
    }
    exchange.publish();
    scheduler.getAhead?.(clock.tick);
    exchange.swap();
    for (let offset = 0; offset < length; offset++) {
      exchange.read(offset);
      synapses.overhear(exchange, tick + offset);
      scheduler.receive(tick + offset, offset, elapsed + offset, exchange);
      if (this.context.frames) this.show(this.context.frames, tick + offset, elapsed + offset + 1);
    }
  }

  private show({ frameTicks, load }: NonNullable<BoardJob["frames"]>, tick: number, ticks: number): void {
    if ((tick + 1) % frameTicks === 0) {
      const { shown } = this;
      for (const [localCore, core] of this.context.cores.entries()) {
        const work = this.loaded.accounts.ledger.work(localCore, ticks);
        load[core] = (work - shown.work[localCore]) / (ticks - shown.ticks);
        shown.work[localCore] = work;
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
    const { groups } = this.loaded;
    const changed = change.op === "currents" ? groups.flat() : groups[change.population];
    for (const group of changed) group.change?.(change, this.clock.tick);
  }

  reset(): void {
    const { groups, synapses, accounts } = this.loaded;
    this.clock.segment++;
    this.clock.tick = 0;
    for (const group of groups.flat()) group.reset(this.clock.segment);
    for (const part of [synapses, accounts, this.scheduler, this.inputs]) part?.reset();
  }

  connections(projection: number): Connections[] {
    return this.loaded.synapses.connections(projection);
  }

  state(population: number, name: string): StateSlice[] {
    return this.loaded.groups[population].flatMap((group) => group.state?.(name) ?? []);
  }

  report(): ThreadReport {
    return {
      ...reportThread(this.loaded, this.scheduler, this.clock.elapsed),
      isNative: this.context.backend.isNative(),
      host: this.pacer?.report(),
      liveInput: this.inputs?.report(),
    };
  }
}
