import {
  ARITHMETICS,
  BACKEND_CHOICES,
  type BackendChoice,
  checkWith,
  InputError,
  PLACERS,
  parseWith,
  QUIRKS,
  quoted,
  TIMINGS,
  TOOLCHAIN_VERSIONS,
  unknownName,
} from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import type { Network } from "@vspin/network";
import { z } from "zod";
import type { RunSettings, SimulationOptions } from "./types.ts";

const callback = z.custom((value) => typeof value === "function", "expected a function");

/** The command line has checked its flags; this is for callers of the library, who may have no type checker. */
const optionsSchema = z
  .strictObject({
    machine: z.string(),
    boards: z.int().positive(),
    downChips: z.string(),
    downCores: z.string(),
    downLinks: z.string(),
    config: z.array(z.string()),
    toolchain: z.literal(TOOLCHAIN_VERSIONS),
    quirks: z.enum(QUIRKS),
    mappedFor: z.enum(ARITHMETICS),
    neuronsPerCore: z.int().positive(),
    placer: z.enum(PLACERS),
    timeScale: z.int().positive(),
    time: z.custom((value) => typeof value === "number" && value >= 0, "expected a time of 0 ms or more"),
    seed: z.uint32(),
    threads: z.int().min(0).max(256),
    arithmetic: z.enum(ARITHMETICS),
    timing: z.enum(TIMINGS),
    backend: z.enum(BACKEND_CHOICES),
    paced: z.boolean(),
    out: z.string(),
    weights: z.boolean(),
    keepRecordings: z.boolean(),
    fitRealTime: z.boolean(),
    checkOverflow: z.boolean(),
    trace: z.strictObject({ population: z.string(), neuron: z.int().min(0), onLine: callback }),
    signal: z.instanceof(AbortSignal),
    onProgress: callback,
    exactWeights: z.boolean(),
    kernelCache: z.instanceof(Map),
    live: z.unknown(),
    onRecording: callback,
    withoutAccounting: z.boolean(),
    onLoaded: callback,
    onStage: callback,
    bootedMachine: z.unknown(),
    liveInput: z.unknown(),
    keepWeights: z.boolean(),
    source: z.string(),
    startedAt: z.number(),
    packets: z.unknown(),
  } satisfies Record<keyof SimulationOptions, z.ZodType>)
  .partial();

export const OPTION_NAMES = Object.keys(optionsSchema.shape);

export function checkOptions(options: SimulationOptions): void {
  checkWith(optionsSchema, options, "options");
  if (options.withoutAccounting && (options.timing === "board" || options.fitRealTime)) {
    throw new InputError(
      "options: withoutAccounting",
      "board timing and fitting need board time. Leave it out.",
    );
  }
}

export function settingsOf({ network, machine }: Mapping, options: SimulationOptions): RunSettings {
  const arithmetic = options.arithmetic ?? network.arithmetic ?? machine.arithmetic;
  if (options.exactWeights && arithmetic !== "float64") {
    throw new InputError("options: exactWeights", 'needs doubles. Add arithmetic: "float64".');
  }
  return {
    arithmetic,
    timing: options.timing ?? "ideal",
    timeScaleFactor: network.timeScaleFactor ?? 1,
    paced: options.paced ?? false,
    ...(options.neuronsPerCore !== undefined && { neuronsPerCore: options.neuronsPerCore }),
    ...(options.exactWeights && { exactWeights: true }),
    ...(options.withoutAccounting && { withoutAccounting: true }),
  };
}

/** The environment's choice reaches runs that take no flag for it, such as a study's. */
export function backendOf(options: SimulationOptions): BackendChoice {
  return (
    options.backend ??
    parseWith(z.enum(BACKEND_CHOICES), process.env.VSPIN_BACKEND || "auto", "VSPIN_BACKEND")
  );
}

/** The traced neuron, with its population as an index. */
export function resolveTrace(network: Network, trace: SimulationOptions["trace"]) {
  if (!trace) return undefined;
  const labels = network.populations.map(({ label }) => label);
  const population = labels.indexOf(trace.population);
  if (population < 0) throw new InputError("--trace", unknownName("population", trace.population, labels));
  const { kind, size } = network.populations[population];
  const name = quoted(trace.population);
  if (kind !== "neuron") throw new InputError("--trace", `${name} is a spike source. Trace a neuron.`);
  if (trace.neuron >= size)
    throw new InputError("--trace", `${name} has no neuron ${trace.neuron}. Use 0 to ${size - 1}.`);
  return { ...trace, population };
}
