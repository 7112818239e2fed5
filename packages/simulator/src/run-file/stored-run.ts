import { ARITHMETICS, PLACERS, TIMINGS, TOOLCHAIN_VERSIONS } from "@vspin/base";
import { toolchainOf } from "@vspin/machine";
import { networkToFile, parseNetwork } from "@vspin/network";
import { z } from "zod";
import type { Run } from "../types.ts";
import { outlineNetwork, outlineOf, storedOutline } from "./outline.ts";
import { count, fields, real, warning } from "./stored.ts";
import { storedMachine } from "./stored-machine.ts";
import { storedRecord } from "./stored-record.ts";

const populationPlan = fields({
  neuronsPerCore: count,
  tile: z.array(count).optional(),
  localInput: z.enum(["ConvolutionConnector", "PoolDenseConnector"]).optional(),
  neuronBits: count,
  typeBits: count,
  delayBits: count,
  ringShifts: z.array(z.int()),
  delayStages: count,
  stageTicks: count,
  synapseCores: count.optional(),
  synapseDemand: real.optional(),
  feeds: count.optional(),
});

const projectionPlan = fields({
  expectedSynapses: real,
  minDelayTicks: count,
  maxDelayTicks: count,
  delayedShare: real.optional(),
  directRowWords: real,
  delayedRowWords: real,
  builtOnMachine: z.boolean(),
  muteDelayTicks: count.optional(),
  unheard: z.literal(true).optional(),
});

const placement = fields({
  kind: z.enum(["neuron", "source", "delay", "synapse"]),
  population: count,
  first: count,
  last: count,
  chip: count,
  p: count,
  key: count.nullable(),
  mask: count,
  dtcmBytes: real,
  sdramBytes: real,
  tickCycles: real,
});

const mapping = fields({
  machine: storedMachine,
  toolchain: z.literal(TOOLCHAIN_VERSIONS),
  /** Absent from runs that were made before faults were reproduced. */
  keepsQuirks: z.boolean().optional(),
  placer: z.enum(PLACERS),
  populations: z.array(populationPlan),
  projections: z.array(projectionPlan),
  cores: z.array(placement),
  tables: z.array(
    z.array(z.object({ key: count, mask: count, links: count, cores: z.array(count).readonly() })),
  ),
  uncompressedEntries: z.array(count),
  recording: fields({ pieceTicks: real.nullable(), pieces: real }),
  warnings: z.array(warning),
});

const fileSummary = z.object({
  path: z.string(),
  format: z.string(),
  kind: z.enum(["connections", "spikes", "events"]),
  count,
  neurons: count,
  targets: count.optional(),
  span_ms: z.tuple([real, real]).nullable(),
  passed_over: z.array(z.string()),
});

/** The last frame of a run file. */
export const storedRun = fields({
  kind: z.literal("run"),
  version: z.string(),
  seed: count,
  settings: fields({
    arithmetic: z.enum(ARITHMETICS),
    timing: z.enum(TIMINGS),
    timeScaleFactor: real,
    paced: z.boolean(),
    neuronsPerCore: count.optional(),
    exactWeights: z.boolean().optional(),
    withoutAccounting: z.boolean().optional(),
  }),
  /** In the form of a network file. */
  network: z.unknown().optional(),
  /** What the files were whose content `network` holds. */
  files: z.array(fileSummary).optional(),
  /** In format 2, these two take the network's place. */
  outline: storedOutline.optional(),
  counted: fields({
    spynnaker: z.string(),
    cores: z.array(fields({ instructions: real, cycles: real, cyclesDigest: z.string() })),
    spikesFrom: z.array(z.enum(["recording", "packets", "incomplete"])),
  }).optional(),
  mapping,
  record: storedRecord,
  modelMs: real,
  partial: z.boolean(),
  hasWeights: z.boolean(),
  idealRecord: storedRecord.optional(),
  fit: fields({
    holds: z.boolean(),
    trials: count,
    changed: z.array(count),
    outOfCores: z.boolean(),
  }).optional(),
  host: fields({ buildS: real, peakRssBytes: real }),
  warnings: z.array(warning),
  notes: z.array(warning).optional(),
});

export function encodeRun(run: Run, hasWeights: boolean): unknown {
  return storedRun.encode({
    ...run,
    kind: "run",
    ...(run.counted
      ? { outline: outlineOf(run.mapping.network) }
      : { network: networkToFile(run.mapping.network) }),
    files: run.mapping.network.files,
    mapping: {
      ...run.mapping,
      toolchain: run.mapping.toolchain.version,
      keepsQuirks: run.mapping.toolchain.keepsQuirks,
    },
    hasWeights,
  });
}

/** The run without its recordings and weights. */
export function restoreRun(stored: z.output<typeof storedRun>, path: string): Run {
  const {
    kind: _kind,
    hasWeights: _hasWeights,
    network,
    files = [],
    outline,
    mapping: storedMapping,
    ...run
  } = stored;
  const { keepsQuirks, ...mapping } = storedMapping;
  const restored = {
    network:
      outline && run.counted
        ? outlineNetwork(outline)
        : { ...parseNetwork(network, { source: path }), files },
    toolchain: toolchainOf(mapping.toolchain, keepsQuirks ? "keep" : "mend"),
  };
  return { ...run, mapping: { ...mapping, ...restored }, recordings: [] };
}
