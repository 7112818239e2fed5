import { isDeepStrictEqual } from "node:util";
import type { BoardServer, Usage } from "@vspin/arm";
import type { Connections } from "@vspin/emulator";
import type { Machine } from "@vspin/machine";
import { crashPrinter } from "../../arm/crash.ts";
import { Sources } from "../../arm/sources.ts";
import { boardVersion } from "../../arm/toolchain.ts";
import type { Launch } from "../launch.ts";
import { createSeeds } from "../parent.ts";
import { Results } from "../results.ts";
import { startBoard } from "./board.ts";
import { CountedRun, type Stretch } from "./counted-run.ts";
import type { Provenance, ToolchainMapping } from "./messages.ts";
import { machineFor, type Need } from "./options.ts";
import { showProgress } from "./progress.ts";

/** The board of one Python process, and its simulations one after another. Each public method answers a request. */
export class ArmBackend {
  private readonly launch: Launch;
  private readonly onFailure: (error: unknown) => void;
  private readonly results: Results;
  private readonly nextSeed = createSeeds();
  private seed = 0;
  private setupAt = 0;
  private configs: string[] = [];
  private booted?: { machine: Machine; board: BoardServer };
  private current?: CountedRun;
  /** From the start signal until the toolchain has read the board. */
  private underWay?: { before: Usage; startedAt: number; endProgress(): void; stretch?: Stretch };

  constructor(launch: Launch, onFailure: (error: unknown) => void) {
    this.launch = launch;
    this.onFailure = onFailure;
    this.results = new Results(launch);
  }

  setup(): { seed: number } {
    this.seed = this.nextSeed(this.launch.flags.seed);
    this.setupAt = performance.now();
    return { seed: this.seed };
  }

  configure({ configs }: { configs: string[] }): { version: number } {
    this.configs = configs;
    return { version: boardVersion(machineFor(this.launch.flags, configs)) };
  }

  /** Each mapping gets a fresh board. The last stays up after `end`, since the toolchain may yet tell it to stop. */
  async boot({
    firmware,
    toolchain,
    ...need
  }: Need & { firmware: string; toolchain: string }): Promise<string> {
    const machine = machineFor(this.launch.flags, this.configs, need);
    await this.close();
    const sources = new Sources(this.launch.elf);
    sources.near = toolchain;
    const board = await startBoard(machine, this.launch.flags.threads, firmware, crashPrinter(sources));
    board.failed.catch(this.onFailure);
    this.booted = { machine, board };
    return board.address;
  }

  /** The toolchain maps again after some resets. Where nothing has changed, the run goes on. */
  mapped({ mapping }: { mapping: ToolchainMapping }): void {
    if (isDeepStrictEqual(mapping, this.current?.given)) return;
    this.conclude(false);
    const { flags, summary } = this.launch;
    const { machine, board } = this.up;
    this.current = new CountedRun(mapping, {
      ...{ machine, seed: this.seed, threads: board.threads, summary: summary !== undefined },
      buildS: (performance.now() - this.setupAt) / 1000,
      out: this.results.nextPath(flags.out),
    });
  }

  loaded(): void {
    this.run.loaded();
  }

  start({ ticks }: { ticks: number | null }): void {
    const { board } = this.up;
    const { timestep_ms, time_scale } = this.run.given;
    const endProgress = showProgress(board, ticks === null ? undefined : ticks * timestep_ms, time_scale);
    this.underWay = { before: board.usage(), startedAt: performance.now(), endProgress };
  }

  pause({ ticks }: { ticks: number }): void {
    if (!this.underWay) return;
    const { before, startedAt, endProgress } = this.underWay;
    endProgress();
    const hostS = (performance.now() - startedAt) / 1000;
    this.underWay.stretch = { ticks, before, after: this.up.board.usage(), hostS };
  }

  extracted(provenance: Provenance): void {
    if (this.underWay?.stretch) this.run.addStretch(this.underWay.stretch, provenance);
    this.underWay = undefined;
  }

  spikes(spikes: Parameters<CountedRun["addSpikes"]>[0]): void {
    this.run.addSpikes(spikes);
  }

  signal(
    signal: Omit<Parameters<CountedRun["addSignal"]>[0], "firstSample"> & { first_sample: number },
  ): void {
    this.run.addSignal({ ...signal, firstSample: signal.first_sample });
  }

  synapses({ projection, count }: { projection: number; count: number }): void {
    this.run.synapses[projection] = count;
    this.run.weights.set(projection, []);
  }

  weights(piece: Connections & { projection: number }): void {
    this.run.weights.get(piece.projection)?.push(piece);
  }

  reset(): void {
    this.run.reset();
  }

  end(): { summary: string } {
    this.conclude(true);
    return { summary: this.results.takeText() };
  }

  /** For a Python that has gone without a word: the recordings went with it, so nothing is saved. */
  async abandon(): Promise<void> {
    this.underWay?.endProgress();
    this.current?.discard();
    await this.close();
  }

  private async close(): Promise<void> {
    const { booted } = this;
    this.booted = undefined;
    await booted?.board.close();
  }

  /** A mapping that never ran leaves no summary and no file, unless it is the last. */
  private conclude(last: boolean): void {
    const { current, underWay } = this;
    [this.current, this.underWay] = [undefined, undefined];
    underWay?.endProgress();
    const { out, weights = false } = this.launch.flags;
    try {
      if (current && (last || current.ticks > 0))
        this.results.add(current.finish(underWay !== undefined, weights), out);
    } finally {
      current?.discard();
    }
  }

  private get up(): { machine: Machine; board: BoardServer } {
    if (!this.booted) throw new Error("The toolchain has not asked for a board.");
    return this.booted;
  }

  private get run(): CountedRun {
    if (!this.current) throw new Error("The toolchain has not mapped a network.");
    return this.current;
  }
}
