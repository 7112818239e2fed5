import type { BoardRecord, Connections, RecordingChunk } from "@vspin/emulator";
import { z } from "zod";
import { anyNumbers, count, fields, float64s, real, uint32s, warning } from "./stored.ts";

const series = fields({ binTicks: count, values: float64s });
const provenance = z.record(z.string(), real);
const cycles = fields({ update: real, packets: real, rows: real, words: real });
const moved = fields({ requested: real, stored: real }).nullable();
const loadFields = {
  mean: real,
  worst: real,
  overrunTicks: real,
  firstOverrunTick: real,
  worstLagTicks: real,
};
const load = fields(loadFields);

const nearest = fields({ neuron: count, variable: z.string(), peak: real, threshold: real.optional() });

const projection = fields({
  synapses: count,
  zeroedWeights: count,
  movedWeights: count,
  worstWeight: moved,
  roundedDelays: count,
  clampedDelays: count,
  worstDelay: moved,
  dynamics: fields({
    misreadEvents: count,
    lostChanges: count,
    rewiring: fields({
      formed: series,
      eliminated: series,
      synapses: count,
      fullRows: count,
      overwritten: count,
    }).optional(),
  }).optional(),
});

const core = fields({
  load: fields({ ...loadFields, p99: real }),
  cycles,
  worstTickCycles: cycles,
  packetsSent: real,
  packetsReceived: real,
  rowsFetched: real,
  synapticEvents: real,
  provenance,
});

const chip = fields({
  linkPackets: z.array(real).length(6),
  sdram: load,
  router: load,
  links: z.array(load).length(6),
  provenance,
});

const host = fields({
  threads: count,
  backend: z.enum(["wasm", "native"]).optional(),
  loadS: real,
  runS: real,
  slowestWindowS: real,
  lateness: fields({ medianMs: real, p99Ms: real, worstMs: real, ticksMissed: count }).optional(),
});

const liveInput = fields({
  segment: count,
  tick: count,
  population: count,
  neuron: count,
  rateHz: real.optional(),
});

const overflow = fields({
  population: count,
  neuron: count,
  tick: count,
  expression: z.string(),
  equation: z.string(),
  value: real,
});

export const storedRecord: z.ZodType<BoardRecord> = fields({
  segmentTicks: z.array(count),
  stopped: z.boolean(),
  spikeDigest: z.string(),
  synapticEvents: real,
  populations: z.array(
    fields({ spikes: count, lastSpikeTick: z.int(), activity: series, nearest: nearest.optional() }),
  ),
  projections: z.array(projection),
  cores: z.array(core),
  chips: z.array(chip),
  peakLoad: series,
  lagTicks: series,
  liveInput: fields({ events: z.array(liveInput), late: count }),
  overflow: overflow.nullable(),
  host,
  warnings: z.array(warning),
});

const origin = { segment: count, population: count };

const storedSpikes: z.ZodType<RecordingChunk> = fields({
  kind: z.literal("spikes"),
  ...origin,
  ticks: uint32s,
  neurons: uint32s,
});

const storedRewiring: z.ZodType<RecordingChunk> = fields({
  kind: z.literal("rewiring"),
  ...origin,
  ticks: uint32s,
  projections: uint32s,
  pre: uint32s,
  post: uint32s,
  formed: uint32s,
});

const storedSignal: z.ZodType<RecordingChunk> = fields({
  kind: z.literal("signal"),
  ...origin,
  variable: z.string(),
  firstSample: count,
  firstColumn: count,
  columns: count,
  values: anyNumbers,
  unit: real,
});

/** The form of a recording's frames, by their `kind`. */
export function storedChunk(kind: unknown): z.ZodType<RecordingChunk> {
  if (kind === "spikes") return storedSpikes;
  return kind === "rewiring" ? storedRewiring : storedSignal;
}

/** Some of a projection's synapses. Its pieces are stored in order. */
export const storedWeights: z.ZodType<Connections & { kind: "weights"; projection: number }> = fields({
  kind: z.literal("weights"),
  projection: count,
  pre: uint32s,
  post: uint32s,
  weights: float64s,
  delays: float64s,
});
