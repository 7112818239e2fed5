import { apart, type Warning } from "@vspin/base";
import {
  type Board,
  type BoardOptions,
  type BoardRecord,
  collectRecordings,
  emptyConnections,
  loadBoard,
  type RecordingChunk,
} from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { isLocal, msOf, type Step, ticksOf } from "@vspin/network";
import { backendOf, resolveTrace, settingsOf } from "./options.ts";
import { createInputFeed, liveOptionsOf } from "./repeat.ts";
import { idealRecordOf } from "./replay.ts";
import { createRunWriter, formatOf, type RunWriter } from "./run-file/writer.ts";
import { progressOf, ticksRun } from "./time.ts";
import type { Run, RunSettings, Simulation, SimulationOptions } from "./types.ts";
import { VERSION } from "./version.ts";
import { createStepCheck } from "./warnings/constants.ts";
import { runWarnings } from "./warnings/index.ts";
import { inputEndedNotes } from "./warnings/input-end.ts";

/** A loaded board, with the bookkeeping that turns its steps into a run and a run file. */
export class BoardSimulation implements Simulation {
  readonly mapping: Mapping;
  readonly seed: number;
  readonly settings: RunSettings;
  readonly #options: SimulationOptions;
  /** Undefined where recordings are not kept. */
  readonly #chunks: RecordingChunk[] | undefined;
  /** As they really ran: a run that was stopped has the length that it reached. */
  readonly #steps: Step[] = [];
  readonly #checkStep: (step: Step) => Warning[];
  readonly #stepWarnings: Warning[] = [];
  #board!: Board;
  #writer: RunWriter | undefined;
  #ticks = 0;
  #buildS = 0;
  #stopAsked = false;
  #partial = false;
  #closing: Promise<void> | undefined;

  private constructor(mapping: Mapping, options: SimulationOptions & { seed: number }) {
    this.mapping = mapping;
    this.seed = options.seed;
    this.settings = settingsOf(mapping, options);
    this.#options = options;
    this.#checkStep = createStepCheck({ mapping, seed: this.seed, arithmetic: this.settings.arithmetic });
    this.#chunks = options.keepRecordings === false ? undefined : [];
  }

  static async load(
    mapping: Mapping,
    options: SimulationOptions & { seed: number; startedAt: number },
  ): Promise<BoardSimulation> {
    const simulation = new BoardSimulation(mapping, options);
    simulation.#board = await loadBoard(mapping, simulation.#boardOptions());
    try {
      if (options.out !== undefined) simulation.#writer = createRunWriter(options.out, formatOf(mapping));
      simulation.#buildS = (performance.now() - options.startedAt) / 1000;
      options.signal?.addEventListener("abort", simulation.stop);
      await options.onLoaded?.(simulation);
      return simulation;
    } catch (error) {
      await simulation.close();
      throw error;
    }
  }

  #boardOptions(): BoardOptions {
    const options = this.#options;
    const { threads, kernelCache, checkOverflow } = options;
    const wanted =
      this.#chunks !== undefined || options.out !== undefined || options.onRecording !== undefined;
    const onRecording = (chunk: RecordingChunk) => {
      this.#chunks?.push(chunk);
      this.#writer?.recording(chunk);
      return options.onRecording?.(chunk);
    };
    return {
      ...this.settings,
      ...{ seed: this.seed, threads, kernelCache, checkOverflow },
      backend: backendOf(options),
      live: liveOptionsOf(options),
      packets: options.packets,
      trace: resolveTrace(this.mapping.network, options.trace),
      onRecording: wanted ? onRecording : undefined,
      onProgress: progressOf(this.mapping.network, options.onProgress),
    };
  }

  async step(step: Step): Promise<void> {
    const { timestepMs } = this.mapping.network;
    this.#stepWarnings.push(...this.#checkStep(step));
    this.#stopAsked = false;
    await this.#board.step(step);
    if (step.op !== "run") return void this.#steps.push(step);
    const planned = ticksOf(step.ms, timestepMs);
    const ticks = this.#stopAsked ? ticksRun(await this.#board.record()) - this.#ticks : planned;
    this.#ticks += ticks;
    this.#partial ||= ticks < planned && Number.isFinite(planned);
    this.#steps.push({ op: "run", ms: msOf(ticks, timestepMs) });
  }

  /** Takes the network's own steps, until they end or something stops the run. */
  async runSteps(): Promise<void> {
    const feedInput = createInputFeed(this.#board, this.mapping.network, this.#options.liveInput);
    for (const step of this.mapping.network.steps) {
      if (this.#stopAsked || this.#options.signal?.aborted) {
        this.#partial = true;
        return;
      }
      feedInput(step);
      await this.step(step);
    }
  }

  async snapshot(): Promise<Run> {
    return this.#describe(await this.#board.record());
  }

  #describe(record: BoardRecord, extras: Pick<Run, "idealRecord" | "connections" | "fit"> = {}): Run {
    const network = { ...this.mapping.network, steps: [...this.#steps] };
    const run: Run = {
      version: VERSION,
      seed: this.seed,
      settings: this.settings,
      mapping: { ...this.mapping, network },
      record,
      modelMs: msOf(ticksRun(record), network.timestepMs),
      partial: this.#partial,
      recordings: this.#chunks ? collectRecordings(network, this.#chunks, record.segmentTicks) : [],
      ...extras,
      host: { buildS: this.#buildS, peakRssBytes: process.resourceUsage().maxRSS * 1024 },
      warnings: [],
    };
    const ended = inputEndedNotes(this.mapping.network, run.modelMs);
    return { ...run, ...apart(runWarnings(run, [...this.#stepWarnings, ...ended])) };
  }

  /** A projection at a time, so that weights which only go to a file are never all in memory. */
  async #takeWeights(): Promise<Run["connections"]> {
    const kept: Run["connections"] =
      this.#chunks || !this.#writer || this.#options.keepWeights ? [] : undefined;
    for (const [projection, { connector }] of this.mapping.network.projections.entries()) {
      // As on a board, a local connector has no synapses to fetch. Its weights are in the network.
      const connections = isLocal(connector)
        ? emptyConnections(0)
        : await this.#board.connections(projection);
      this.#writer?.weights(projection, connections);
      kept?.push(connections);
    }
    return kept;
  }

  async finish(fit?: Run["fit"]): Promise<Run> {
    try {
      const weights = this.#options.weights === true;
      const record = await this.#board.record();
      const connections = weights ? await this.#takeWeights() : undefined;
      await this.#closeBoard();
      const ran = { ...this.mapping, network: { ...this.mapping.network, steps: this.#steps } };
      const idealRecord = await idealRecordOf(ran, record, { ...this.#options, seed: this.seed });
      const extras = {
        ...(connections && { connections }),
        ...(idealRecord && { idealRecord }),
        ...(fit && { fit }),
      };
      const run = this.#describe(record, extras);
      this.#writer?.commit(run, weights);
      return run;
    } finally {
      await this.close();
    }
  }

  #closeBoard(): Promise<void> {
    this.#options.signal?.removeEventListener("abort", this.stop);
    this.#closing ??= this.#board.close();
    return this.#closing;
  }

  async close(): Promise<void> {
    this.#writer?.discard();
    await this.#closeBoard();
  }

  readonly stop = (): void => {
    this.#stopAsked = true;
    this.#board.stop();
  };
  readonly pause = () => this.#board.pause();
  readonly resume = () => this.#board.resume();
  readonly connections: Simulation["connections"] = (projection) => this.#board.connections(projection);
  readonly state = (population: number, name: string) => this.#board.state(population, name);
  readonly inject: Simulation["inject"] = (...spikes) => this.#board.inject(...spikes);
  readonly setRate: Simulation["setRate"] = (...rate) => this.#board.setRate(...rate);
}
