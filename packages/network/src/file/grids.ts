import { product, quoted } from "@vspin/base";
import type { Connector, LocalConnector, NeuronPopulation, Pair, Population, Projection } from "../types.ts";
import { convolvedShape, isLocal, pooledShape } from "../wiring/stencil.ts";
import type { NumberList } from "./fields.ts";
import type { Place } from "./place.ts";
import {
  type FileConnector,
  type FilePopulation,
  type FileProjection,
  MOST_KERNEL_SIDE,
  MOST_SHORT,
} from "./schema.ts";
import { finiteList, indexOfName, refuseNegative } from "./values.ts";

type Given<Type> = Extract<FileConnector, { type: Type }>;
type FileLocal = Given<LocalConnector["type"]>;

/** The synapse type that goes with each local connector, in sPyNNaker. */
export const LOCAL_SYNAPSES = { ConvolutionConnector: "Convolution", PoolDenseConnector: "PoolDense" };

const by = (sides: number[]) => sides.join(" by ");

export function parseGrid(
  { size, shape, neurons_per_core: limit }: FilePopulation,
  place: Place,
): Pick<Population, "shape" | "tile" | "neuronsPerCore"> {
  if (shape && product(shape) !== size)
    throw place
      .at("shape")
      .error(`${by(shape)} makes ${product(shape)} neurons, but size is ${size}. Change one.`);
  if (typeof limit !== "object") return { ...(shape && { shape }), neuronsPerCore: limit };
  const own = place.at("neurons_per_core");
  if (limit.length !== shape?.length)
    throw own.error(`has ${limit.length} numbers. Give one number, or a shape of as many dimensions.`);
  const uneven = limit.findIndex((side, axis) => shape[axis] % side !== 0);
  if (uneven >= 0)
    throw own.at(uneven).error(`${limit[uneven]} does not divide ${shape[uneven]}. Give a number that does.`);
  return { shape, tile: limit, neuronsPerCore: product(limit) };
}

function pairOf(given: number | number[] | undefined, otherwise: number): Pair {
  const [first, second = first] = [given ?? otherwise].flat();
  return [first, second];
}

function flatten(rows: readonly NumberList[], [height, width]: Pair, place: Place): Float64Array {
  if (rows.length !== height) throw place.error(`has ${rows.length} rows. Give ${height}.`);
  const values = new Float64Array(height * width);
  for (const [index, row] of rows.entries()) {
    if (row.length !== width)
      throw place.at(index).error(`has ${row.length} numbers. Give ${width} in every row.`);
    values.set(finiteList(row, place.at(index)), index * width);
  }
  return values;
}

function planeOf({ label, shape }: Population, type: string, place: Place): number[] {
  if (shape?.some((side) => side > MOST_SHORT))
    throw place.error(
      `a ${type} takes sides of up to ${MOST_SHORT}. Divide ${quoted(label)} into several populations.`,
    );
  if (shape?.length === 2) return shape;
  throw place.error(
    `a ${type} needs ${quoted(label)} to have two dimensions. Give it a shape: [width, height].`,
  );
}

function poolingOf(given: FileLocal, { model }: NeuronPopulation, place: Place) {
  if (given.pool_stride !== undefined && given.pool_shape === undefined)
    throw place.at("pool_stride").error("there are no pools. Give pool_shape too.");
  const negative = given.negative_receptor_type ?? "inhibitory";
  return {
    poolShape: pairOf(given.pool_shape, 1),
    poolStride: pairOf(given.pool_stride ?? given.pool_shape, 1),
    negativeReceptor: indexOfName("receptor", negative, model.receptors, place.at("negative_receptor_type")),
  };
}

export function parseConvolution(
  given: Given<"ConvolutionConnector">,
  pre: Population,
  post: NeuronPopulation,
  place: Place,
): Connector {
  const [rows, weights] = [given.kernel_weights, place.at("kernel_weights")];
  const [height, width] = [rows.length, rows[0]?.length ?? 0];
  if (width === 0) throw weights.error("is empty. Give the kernel as a list of rows.");
  if (Math.max(width, height) > MOST_KERNEL_SIDE)
    throw weights.error(`is ${by([width, height])}. Give sides of up to ${MOST_KERNEL_SIDE}.`);
  const connector: Connector = {
    type: given.type,
    kernelShape: [width, height],
    weights: flatten(rows, [height, width], weights),
    strides: pairOf(given.strides, 1),
    padding: pairOf(given.padding, 0),
    floods: given.filter_edges === false,
    ...poolingOf(given, post, place),
  };
  const sources = planeOf(pre, given.type, place);
  const targets = convolvedShape(sources, connector);
  if (by(planeOf(post, given.type, place)) === by(targets)) return connector;
  throw place.error(
    `it turns ${by(sources)} sources into ${by(targets)} targets. Give ${quoted(post.label)} that shape, ` +
      "or change the padding, strides or pooling.",
  );
}

export function parsePoolDense(
  given: Given<"PoolDenseConnector">,
  pre: Population,
  post: NeuronPopulation,
  place: Place,
): Connector {
  const pooling = poolingOf(given, post, place);
  const shape = planeOf(pre, given.type, place);
  const sides = [...pooledShape(shape, pooling), post.size];
  if (product(sides) === 0)
    throw place.error(`no pool fits into ${by(shape)} sources. Make the pools smaller.`);
  if (given.weights.length !== product(sides)) {
    throw place
      .at("weights")
      .error(
        `has ${given.weights.length} numbers. Give ${product(sides)}: ${by(sides)}, by x, then y, then target.`,
      );
  }
  return { type: given.type, weights: finiteList(given.weights, place.at("weights")), ...pooling };
}

export function parseKernel(
  given: Given<"KernelConnector">,
  pre: Population,
  post: Population,
  place: Place,
): Connector {
  for (const [field, { label, size }] of [
    ["shape_pre", pre],
    ["shape_post", post],
  ] as const) {
    if (product(given[field]) !== size)
      throw place
        .at(field)
        .error(`${by(given[field])} is not the ${size} neurons of ${quoted(label)}. Change one.`);
  }
  const shapeKernel = pairOf(given.shape_kernel, 1);
  const { weight_kernel: weights, delay_kernel: delays } = given;
  const delayPlace = place.at("delay_kernel");
  return {
    type: given.type,
    shapePre: pairOf(given.shape_pre, 1),
    shapePost: pairOf(given.shape_post, 1),
    shapeKernel,
    preSteps: pairOf(given.pre_sample_steps_in_post, 1),
    preStart: pairOf(given.pre_start_coords_in_post, 0),
    postSteps: pairOf(given.post_sample_steps_in_pre, 1),
    postStart: pairOf(given.post_start_coords_in_pre, 0),
    ...(weights && { weights: flatten(weights, shapeKernel, place.at("weight_kernel")) }),
    ...(delays && { delays: refuseNegative(flatten(delays, shapeKernel, delayPlace), delayPlace) }),
  };
}

/** A local connector brings all its weights, which neither learn nor differ in delay. */
export function checkLocalSynapse(
  { connector, delay }: Projection,
  { synapse = {} }: FileProjection,
  owner: Place,
): void {
  const place = owner.at("synapse");
  if (!isLocal(connector)) {
    const [needed] = Object.entries(LOCAL_SYNAPSES).find(([, type]) => type === synapse.type) ?? [];
    if (needed) throw place.at("type").error(`${synapse.type} needs a ${needed}. Use one, or another type.`);
    return;
  }
  const own = LOCAL_SYNAPSES[connector.type];
  if ((synapse.type ?? own) !== own)
    throw place.at("type").error(`a ${connector.type} takes only ${own}. Give that, or leave it out.`);
  if (synapse.weight !== undefined)
    throw place.at("weight").error(`a ${connector.type} has its own weights. Remove this.`);
  if (typeof delay !== "number")
    throw place.at("delay").error(`a ${connector.type} has one delay for all. Give a number.`);
}

function rowsOf(values: Float64Array, width: number): Float64Array[] {
  return Array.from({ length: values.length / width }, (_, row) =>
    values.slice(row * width, (row + 1) * width),
  );
}

export function stencilToFile(
  connector: LocalConnector | Extract<Connector, { type: "KernelConnector" }>,
  { model }: NeuronPopulation,
): FileConnector {
  if (connector.type === "KernelConnector") {
    const { type, weights, delays, shapeKernel } = connector;
    return {
      ...{ type, shape_pre: connector.shapePre, shape_post: connector.shapePost, shape_kernel: shapeKernel },
      ...{ pre_sample_steps_in_post: connector.preSteps, pre_start_coords_in_post: connector.preStart },
      ...{ post_sample_steps_in_pre: connector.postSteps, post_start_coords_in_pre: connector.postStart },
      ...(weights && { weight_kernel: rowsOf(weights, shapeKernel[1]) }),
      ...(delays && { delay_kernel: rowsOf(delays, shapeKernel[1]) }),
    };
  }
  const pooling = {
    pool_shape: connector.poolShape,
    pool_stride: connector.poolStride,
    negative_receptor_type: model.receptors[connector.negativeReceptor],
  };
  if (connector.type === "PoolDenseConnector")
    return { type: connector.type, weights: connector.weights, ...pooling };
  const { type, weights, kernelShape, strides, padding, floods } = connector;
  return {
    type,
    kernel_weights: rowsOf(weights, kernelShape[0]),
    strides,
    padding,
    filter_edges: !floods,
    ...pooling,
  };
}
