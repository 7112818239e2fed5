import { ARITHMETICS, TOOLCHAIN_VERSIONS } from "@vspin/base";
import { cellSchema } from "@vspin/cells";
import { z } from "zod";
import { SPIKE_LAYOUTS } from "../lists/spike-rows.ts";
import {
  columnNames,
  distribution,
  filePath,
  named,
  numberList,
  numberLists,
  openEnded,
  value,
} from "./fields.ts";

export const FORMAT_VERSION = 1;

const MOST_NEURONS = 100_000_000;
export const MOST_POPULATIONS = 100_000;
export const MOST_ITEMS = 1_000_000;
/** A board holds a grid's coordinates in 16 bits, with a sign. */
export const MOST_SHORT = 2 ** 15 - 1;
export const MOST_KERNEL_SIDE = 1024;
/** Pixels along a sensor's side. */
export const LONGEST_SIDE = 2048;

const label = z
  .string()
  .min(1)
  .max(200)
  .refine(
    (text) => !/\p{Cc}/u.test(text),
    "a label cannot hold line breaks or other control characters. Remove them.",
  );
const count = z.int().nonnegative();
const amount = z.number().nonnegative();
const perCore = z.int().positive();
const seed = z.uint32().optional().describe("Makes these draws the same whatever the run's seed.");
const neurons = numberList.optional().describe("Indices; all neurons if left out.");
const side = z.int().min(1).max(LONGEST_SIDE);
/** Checked by the cells package. */
const definition = named(z.unknown());

const timeUnit = z.enum(["s", "ms", "us", "ns"]).optional();
const listFile = {
  file: filePath,
  columns: columnNames.optional(),
  where: named(z.union([z.string(), z.number()]))
    .optional()
    .describe("Takes only the rows with these values, by column."),
};

export const spikeFile = z.strictObject({
  ...listFile,
  layout: z.enum(SPIKE_LAYOUTS).optional().describe("For a file with many spikes on a line."),
  time_unit: timeUnit,
});

export const retinaFile = z.strictObject({
  retina: filePath,
  region: z.strictObject({ x: count, y: count, width: side, height: side }).optional(),
  polarity: z.enum(["on", "off", "both", "split"]).optional(),
  invert_polarity: z.boolean().optional(),
  mirror_x: z.boolean().optional(),
  dead_time_ms: amount.optional(),
  start_ms: amount.optional(),
  keep_times: z.boolean().optional(),
  repair_clock: z.boolean().optional(),
  pixels: z.int().positive().optional(),
  sensor: z.strictObject({ width: side, height: side }).optional(),
  time_unit: timeUnit,
  columns: columnNames.optional(),
});

/** Which form suits a parameter depends on the cell type, so its form is checked once that is known. */
const parameter = z.custom<z.input<typeof parameterForms>>();
const parameterForms = z.union([value, numberLists, spikeFile, retinaFile, z.null()]);

const population = z.strictObject({
  label: label.optional(),
  size: z.int().min(1).max(MOST_NEURONS),
  cell_type: z
    .union([z.string(), definition])
    .describe("PyNN's name, a name from cell_types, or a definition."),
  parameters: named(parameter).optional(),
  initial_values: named(value).optional(),
  shape: z.array(perCore).min(2).max(3).optional().describe("Width, height and any depth of a grid."),
  neurons_per_core: z
    .union([perCore, z.array(perCore).min(2).max(3)])
    .optional()
    .describe("One limit, or the sides of the part of a grid that a core holds."),
  steps_per_timestep: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("Updates each neuron this often in a time step, in shorter steps."),
  synapse_cores: count
    .optional()
    .describe("For each neuron core; 0 keeps the synapses on it. By default the toolchain chooses."),
  placement: z.strictObject({ x: count, y: count, p: count.optional() }).optional(),
  expected_rate_hz: amount.optional().describe("The mean rate that estimates of traffic and load assume."),
  max_rate_hz: amount.optional().describe("The highest rate that a Poisson source will be given."),
  repeat_ms: z
    .number()
    .positive()
    .optional()
    .describe("Plays a SpikeSourceArray's times again and again, this far apart."),
  max_expected_summed_weight: z
    .union([amount, numberList, named(amount)])
    .optional()
    .describe("Sets the weight scale by hand: for all receptors, for each in order, or by name."),
  seed,
});

function typed<Name extends string, Shape extends z.ZodRawShape>(type: Name, fields: Shape) {
  return z.strictObject({ type: z.literal(type), ...fields });
}

const self = { allow_self_connections: z.boolean().optional() };
const counted = { n: count, with_replacement: z.boolean().optional(), ...self };

const offset = z.int().min(0).max(MOST_SHORT);
const stride = offset.min(1);
const pair = (item: z.ZodInt) => z.array(item).length(2);
const xAndY = (item: z.ZodInt) => z.union([item, pair(item)]).optional();
const pooling = {
  pool_shape: xAndY(stride),
  pool_stride: xAndY(stride),
  negative_receptor_type: z
    .string()
    .optional()
    .describe("Positive weights go to the projection's receptor_type."),
};

const connector = z.discriminatedUnion("type", [
  typed("OneToOneConnector", {}),
  typed("AllToAllConnector", self),
  typed("FixedProbabilityConnector", { p_connect: z.number().min(0).max(1), ...self }),
  typed("FixedNumberPreConnector", counted),
  typed("FixedNumberPostConnector", counted),
  typed("FixedTotalNumberConnector", counted),
  typed("FromListConnector", {
    connections: numberLists.optional().describe("Rows of pre, post, weight, delay."),
    column_names: z
      .array(z.enum(["weight", "delay"]))
      .optional()
      .describe("The columns after pre and post."),
    pre: numberList.optional(),
    post: numberList.optional(),
    weights: numberList.optional(),
    delays: numberList.optional(),
  }),
  typed("FromFileConnector", listFile),
  typed("ConvolutionConnector", {
    kernel_weights: numberLists.describe("A row for each y."),
    strides: xAndY(stride),
    padding: xAndY(offset),
    filter_edges: z
      .boolean()
      .optional()
      .describe("If false, every spike is sent to all cores of the target."),
    ...pooling,
  }),
  typed("PoolDenseConnector", { weights: numberList.describe("By x, then y, then target."), ...pooling }),
  typed("KernelConnector", {
    shape_pre: pair(stride),
    shape_post: pair(stride),
    shape_kernel: pair(stride.max(MOST_KERNEL_SIDE)),
    weight_kernel: numberLists.optional(),
    delay_kernel: numberLists.optional(),
    pre_sample_steps_in_post: pair(stride).optional(),
    pre_start_coords_in_post: pair(offset).optional(),
    post_sample_steps_in_pre: pair(stride).optional(),
    post_start_coords_in_pre: pair(offset).optional(),
  }),
]);

const projection = z.strictObject({
  label: label.optional(),
  pre: z.string(),
  post: z.string(),
  receptor_type: z.string().optional(),
  connector,
  synapse: z
    .looseObject({
      type: z.union([z.string(), z.looseObject({})]).optional(),
      weight: z.union([z.number(), distribution]).optional(),
      delay: z.union([amount, distribution]).optional(),
    })
    .optional()
    .describe("A StaticSynapse, unless another type is given with its own fields."),
  seed,
});

function current<Name extends string, Shape extends z.ZodRawShape>(type: Name, parameters: Shape) {
  return typed(type, {
    parameters: z.strictObject(parameters).partial().optional(),
    population: z.string(),
    neurons,
    compartment: z.string().optional(),
  });
}

const span = { start: amount, stop: openEnded };

const currentSource = z
  .discriminatedUnion("type", [
    current("DCSource", { amplitude: z.number(), ...span }),
    current("StepCurrentSource", { times: numberList, amplitudes: numberList }),
    current("ACSource", {
      amplitude: z.number(),
      offset: z.number(),
      frequency: amount,
      phase: z.number(),
      ...span,
    }),
    current("NoisyCurrentSource", { mean: z.number(), stdev: amount, dt: amount, ...span }),
  ])
  .meta({ id: "current_source" });

const recorder = z.strictObject({
  population: z.string(),
  variables: z.union([z.string(), z.array(z.string())]),
  neurons,
  sampling_interval_ms: z.number().positive().optional(),
});

export const step = z.discriminatedUnion("op", [
  z.strictObject({ op: z.literal("run"), ms: amount }),
  z.strictObject({ op: z.literal("reset") }),
  z.strictObject({ op: z.literal("set"), population: z.string(), values: named(parameter) }),
  z.strictObject({ op: z.literal("initialize"), population: z.string(), values: named(value) }),
  z.strictObject({ op: z.literal("currents"), current_sources: z.array(currentSource).max(MOST_ITEMS) }),
]);

export const networkFile = z.strictObject({
  $schema: z.string().optional(),
  format_version: z.literal(FORMAT_VERSION).optional(),
  title: z.string().max(1000).optional(),
  timestep_ms: z.number().min(0.001).max(1000).optional(),
  toolchain: z.literal(TOOLCHAIN_VERSIONS).optional(),
  arithmetic: z.enum(ARITHMETICS).optional(),
  time_scale_factor: z.number().positive().optional(),
  settings: z
    .strictObject({
      spikes_per_second: amount,
      ring_buffer_sigma: amount,
      incoming_spike_buffer_size: z.int().min(1).max(65_536),
      drop_late_spikes: z.boolean(),
    })
    .partial()
    .optional(),
  neurons_per_core: z
    .union([perCore, named(perCore)])
    .optional()
    .describe("One limit for all, or limits by cell type or population label."),
  cell_types: named(definition).optional().describe("Your own cells, by name."),
  populations: z.array(population).min(1).max(MOST_POPULATIONS),
  projections: z.array(projection).max(MOST_ITEMS).optional(),
  current_sources: z.array(currentSource).max(MOST_ITEMS).optional(),
  record: z.array(recorder).max(MOST_ITEMS).optional(),
  steps: z.array(step).max(MOST_ITEMS).optional(),
});

/** Fields that are checked in a second pass, with the forms that an editor should offer for them. */
export const CHECKED_LATER = new Map<z.ZodType, { name: string; forms: z.ZodType }>([
  [parameter, { name: "parameter", forms: parameterForms }],
  [definition, { name: "cell", forms: cellSchema }],
]);

/** A network as a JSON or YAML file holds it. Lists of numbers may be typed arrays. */
export type NetworkFile = z.input<typeof networkFile>;
export type FilePopulation = z.input<typeof population>;
export type FileConnector = z.input<typeof connector>;
export type FileProjection = z.input<typeof projection>;
export type FileCurrentSource = z.input<typeof currentSource>;
export type FileRecorder = z.input<typeof recorder>;
export type FileStep = z.input<typeof step>;
export type FileParameters = NonNullable<FilePopulation["parameters"]>;
