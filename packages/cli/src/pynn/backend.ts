import { randomInt } from "node:crypto";
import { format, parse } from "node:path";
import { InputError } from "@vspin/base";
import { type Network, parseNetwork, parseStep, ticksOf } from "@vspin/network";
import { openSimulation, planRun, type RunOptions, type Simulation } from "@vspin/simulator";
import { optionsFromScript } from "./flags.ts";
import { type LiveRequest, liveOptions } from "./live.ts";
import { checkPart, type NumberRules } from "./questions.ts";
import { summarise } from "./summary.ts";

const SEEDS = 2 ** 32;

interface Setup {
  /** From the command line, and from `setup(vspin=...)`. The command line wins. */
  flags: RunOptions;
  script_flags: Record<string, unknown>;
  configs: string[];
  time_scale_factor: number | null;
  boards: number | null;
  chips: number | null;
}

interface Load {
  network: unknown;
  live: LiveRequest | null;
}

interface Loaded {
  network: Network;
  simulation: Simulation;
  out?: string;
  /** In the present segment, and whether any segment has a tick. */
  ticks: number;
  hasRun: boolean;
  running?: Promise<void>;
}

/** The second board that a script runs is saved as `run-2.vspin`, and so on. */
function numbered(path: string, number: number): string {
  const { dir, name, ext } = parse(path);
  return number === 1 ? path : format({ dir, name: `${name}-${number}`, ext });
}

/** The simulations of one Python process, one after another. */
export class Backend {
  private readonly send: (event: object) => Promise<void>;
  private readonly drawnSeed = randomInt(SEEDS);
  private setups = 0;
  private readonly saved = new Map<string, number>();
  private options: RunOptions = {};
  private rules: NumberRules = { toolchain: 7, arithmetic: "s16.15" };
  private loaded?: Loaded;
  /** Ctrl-C can bring the next request before a load is done. */
  private loading?: Promise<void>;
  private summary = "";
  private stopped = false;

  constructor(send: (event: object) => Promise<void>) {
    this.send = send;
  }

  /** Each `setup` of a script takes the next seed: its trials differ, and the first seed repeats them all. */
  setup(asked: Setup): { seed: number } {
    const own = optionsFromScript({
      ...(asked.time_scale_factor !== null && { time_scale: asked.time_scale_factor }),
      ...(asked.boards !== null && { boards: asked.boards }),
      ...asked.script_flags,
    });
    const options = { ...own, ...asked.flags };
    const next = ((asked.flags.seed ?? this.drawnSeed) + this.setups++) % SEEDS;
    const seed = asked.flags.seed === undefined ? (own.seed ?? next) : next;
    this.options = { ...options, seed, config: [...asked.configs, ...(options.config ?? [])] };
    const { chips, boards, arithmetic } = this.boot();
    this.rules = { toolchain: options.toolchain ?? 7, arithmetic: options.arithmetic ?? arithmetic };
    if (asked.chips !== null) this.options.boards ??= Math.ceil((asked.chips * boards) / chips.length);
    return { seed };
  }

  private boot() {
    const populations = [{ label: "any", size: 1, cell_type: "SpikeSourceArray" }];
    return planRun(parseNetwork({ populations }, {}), this.options).machine;
  }

  check(part: Parameters<typeof checkPart>[0]): void {
    checkPart(part, this.rules);
  }

  machine() {
    const { width, height, boards, chips } = this.loaded?.simulation.mapping.machine ?? this.boot();
    return {
      width,
      height,
      n_boards: boards,
      n_chips: chips.length,
      total_cores: chips.reduce((sum, chip) => sum + chip.cores, 0),
      total_available_user_cores: chips.reduce((sum, chip) => sum + chip.applicationCores.length, 0),
      chip_coordinates: chips.map(({ x, y }) => [x, y]),
    };
  }

  load(asked: Load): Promise<void> {
    const loading = this.unload(false).then(() => this.open(asked));
    this.loading = loading.catch(() => undefined);
    return loading;
  }

  private async open(asked: Load): Promise<void> {
    const network = parseNetwork(asked.network, {});
    const named = this.options.out;
    const out = named && numbered(named, (this.saved.get(named) ?? 0) + 1);
    const simulation = await openSimulation(network, {
      ...this.options,
      ...(asked.live && liveOptions(asked.live, network, this.send)),
      out,
      keepRecordings: false,
      onRecording: (chunk) => this.send({ event: "recording", ...chunk }),
    });
    this.loaded = { network, simulation, out, ticks: 0, hasRun: false };
  }

  async step({ step }: { step: { op: string; ms?: number } }): Promise<{ ticks: number }> {
    const loaded = this.idle();
    const endless = step.ms === Number.POSITIVE_INFINITY;
    const parsed = endless ? { op: "run" as const, ms: Infinity } : parseStep(loaded.network, step, step.op);
    this.stopped = false;
    loaded.running = loaded.simulation.step(parsed);
    try {
      await loaded.running;
    } finally {
      loaded.running = undefined;
    }
    if (parsed.op === "reset") loaded.ticks = 0;
    if (parsed.op === "run") {
      loaded.ticks = this.stopped
        ? ((await loaded.simulation.snapshot()).record.segmentTicks.at(-1) ?? 0)
        : loaded.ticks + ticksOf(parsed.ms, loaded.network.timestepMs);
      loaded.hasRun ||= loaded.ticks > 0;
    }
    return { ticks: loaded.ticks };
  }

  connections({ label }: { label: string }) {
    const { network, simulation } = this.idle();
    return simulation.connections(network.projections.findIndex((projection) => projection.label === label));
  }

  inject({ population, neurons }: { population: number; neurons: Uint32Array }): void {
    this.loaded?.simulation.inject(population, neurons);
  }

  setRates(asked: { population: number; neurons: Uint32Array; rates: Float64Array }): void {
    for (const [at, neuron] of asked.neurons.entries()) {
      this.loaded?.simulation.setRate(asked.population, neuron, asked.rates[at]);
    }
  }

  stop(): void {
    if (!this.loaded?.running) return;
    this.stopped = true;
    this.loaded.simulation.stop();
  }

  async end(): Promise<{ summary: string }> {
    await this.unload(true);
    const { summary } = this;
    this.summary = "";
    return { summary };
  }

  /** For when Python has gone without a word: what has run is still saved. */
  async close(): Promise<void> {
    await this.unload(true).catch((error) => process.stderr.write(`error: ${error.message}\n`));
  }

  private idle(): Loaded {
    if (!this.loaded)
      throw new InputError("run", "the network did not load. Correct it, and call setup() again.");
    if (this.loaded.running)
      throw new InputError("run", "one is under way. Wait for it, or call request_stop().");
    return this.loaded;
  }

  /** A board that was loaded only to read its weights leaves no summary and no file, unless it is the last. */
  private async unload(last: boolean): Promise<void> {
    await this.loading;
    const { loaded } = this;
    if (!loaded) return;
    this.stop();
    this.loaded = undefined;
    try {
      await loaded.running;
      if (!loaded.hasRun && !last) return;
      this.summary += summarise(await loaded.simulation.finish(), loaded.out);
      const { out } = this.options;
      if (out) this.saved.set(out, (this.saved.get(out) ?? 0) + 1);
    } finally {
      await loaded.simulation.close();
    }
  }
}
