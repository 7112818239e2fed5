import { InputError } from "@vspin/base";
import { parseNetwork } from "@vspin/network";
import { planRun, type RunOptions } from "@vspin/simulator";
import { optionsFromScript } from "./flags.ts";
import { type Load, LoadedNetwork, type Send } from "./loaded.ts";
import { createSeeds, readLaunch } from "./parent.ts";
import { checkPart, type NumberRules } from "./questions.ts";
import { Results } from "./results.ts";

interface Setup {
  /** From the command line, and from `setup(vspin=...)`. The command line wins. */
  flags: RunOptions;
  script_flags: Record<string, unknown>;
  configs: string[];
  time_scale_factor: number | null;
  boards: number | null;
  chips: number | null;
}

/** The simulations of one Python process, one after another. */
export class Backend {
  private readonly send: Send;
  private readonly nextSeed = createSeeds();
  private readonly results = new Results(readLaunch());
  private options: RunOptions = {};
  private rules: NumberRules = { toolchain: 7, arithmetic: "s16.15" };
  private loaded?: LoadedNetwork;
  /** Ctrl-C can bring the next request before a load is done. */
  private loading?: Promise<void>;

  constructor(send: Send) {
    this.send = send;
  }

  setup(asked: Setup): { seed: number; arithmetic: string; keeps_quirks: boolean } {
    const own = optionsFromScript({
      ...(asked.time_scale_factor !== null && { time_scale: asked.time_scale_factor }),
      ...(asked.boards !== null && { boards: asked.boards }),
      ...asked.script_flags,
    });
    const options = { ...own, ...asked.flags };
    const next = this.nextSeed(asked.flags.seed);
    const seed = asked.flags.seed === undefined ? (own.seed ?? next) : next;
    this.options = { ...options, seed, config: [...asked.configs, ...(options.config ?? [])] };
    const { chips, boards, arithmetic } = this.boot();
    this.rules = { toolchain: options.toolchain ?? 7, arithmetic: options.arithmetic ?? arithmetic };
    if (asked.chips !== null) this.options.boards ??= Math.ceil((asked.chips * boards) / chips.length);
    const hasQuirks = this.rules.toolchain === 7 && this.rules.arithmetic === "s16.15";
    return { seed, arithmetic: this.rules.arithmetic, keeps_quirks: hasQuirks && options.quirks !== "mend" };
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
      boards,
      chips: chips.map(({ x, y, cores, ethernet, links, sdramBytes, routingEntries }) => ({
        ...{ x, y, cores, ethernet, links },
        ...{ sdram_bytes: sdramBytes, routing_entries: routingEntries },
      })),
    };
  }

  load(asked: Load): Promise<void> {
    const loading = this.unload(false).then(() => this.open(asked));
    this.loading = loading.catch(() => undefined);
    return loading;
  }

  private async open(asked: Load): Promise<void> {
    const out = this.results.nextPath(this.options.out);
    this.loaded = await LoadedNetwork.open(asked, { ...this.options, out }, this.send);
  }

  /** For the requests that need a board. */
  get network(): LoadedNetwork {
    if (!this.loaded)
      throw new InputError("run", "the network is not loaded. Call setup() and build it again.");
    return this.loaded;
  }

  stop(): void {
    this.loaded?.stop();
  }

  async end(): Promise<{ summary: string }> {
    await this.unload(true);
    return { summary: this.results.takeText() };
  }

  /** A board that was loaded only to read its weights leaves no summary and no file, unless it is the last. */
  private async unload(last: boolean): Promise<void> {
    await this.loading;
    const { loaded } = this;
    if (!loaded) return;
    this.loaded = undefined;
    try {
      if (!loaded.hasRun && !last) return;
      this.results.add(await loaded.finish(), this.options.out);
    } finally {
      await loaded.close();
    }
  }
}
