import { type Groups, groupBy } from "../group.ts";
import type { Connector, LocalConnector, Network, Pair, Projection } from "../types.ts";

type Convolution = Extract<Connector, { type: "ConvolutionConnector" }>;
type PoolDense = Extract<Connector, { type: "PoolDenseConnector" }>;
type Kernel = Extract<Connector, { type: "KernelConnector" }>;

/** The coordinates that a connector joins along one axis, entry by entry. */
export interface Axis {
  source: Uint32Array;
  target: Uint32Array;
  /** This axis's part of the index into the connector's weights. */
  tap: Uint32Array;
  bySource: Groups;
  byTarget: Groups;
}

/**
 * The synapses of a connector whose pattern repeats across a grid: one for every entry of `x` with every entry of `y`.
 * A neuron's index is its x plus its y times the width, and a weight's index is the sum of the two taps.
 */
export interface Stencil {
  sourceWidth: number;
  targetWidth: number;
  x: Axis;
  y: Axis;
}

/** Whether its target's cores keep its weights in their own memory, and fetch no rows. */
export function isLocal(connector: Connector): connector is LocalConnector {
  return connector.type === "ConvolutionConnector" || connector.type === "PoolDenseConnector";
}

/** A local connector's positive weights go to the first, and its negative ones to the second. */
export function receptorsOf({ receptor, connector }: Projection): number[] {
  return isLocal(connector) ? [receptor, connector.negativeReceptor] : [receptor];
}

/** The weights and delays that a connector brings, in place of its projection's. */
export function ownValues(connector: Connector): { weights?: Float64Array; delays?: Float64Array } {
  if (!isLocal(connector))
    return connector.type === "FromListConnector" || connector.type === "KernelConnector" ? connector : {};
  // A pool takes the mean of its sources.
  const area = connector.poolShape[0] * connector.poolShape[1];
  return { weights: area === 1 ? connector.weights : connector.weights.map((weight) => weight / area) };
}

export function pooledShape(shape: number[], { poolStride }: Pick<LocalConnector, "poolStride">): Pair {
  return [Math.floor(shape[0] / poolStride[0]), Math.floor(shape[1] / poolStride[1])];
}

export function convolvedShape(shape: number[], connector: Convolution): Pair {
  const { kernelShape, padding, strides } = connector;
  const [width, height] = pooledShape(shape, connector).map((side, axis) =>
    Math.max(1, Math.floor((side - kernelShape[axis] + 1 + 2 * padding[axis]) / strides[axis])),
  );
  return [width, height];
}

export function stencilOf(
  { populations }: Pick<Network, "populations">,
  { pre, post, connector }: Projection,
): Stencil | undefined {
  if (connector.type === "KernelConnector") return kernelStencil(connector);
  if (!isLocal(connector)) return undefined;
  const shape = populations[pre].shape as number[];
  return connector.type === "ConvolutionConnector"
    ? convolutionStencil(connector, shape)
    : poolDenseStencil(connector, shape, populations[post].size);
}

type Join = (source: number, target: number, tap: number) => void;

/** Keeps the entries that lie inside both ends. */
function axisOf(sources: number, targets: number, list: (join: Join) => void): Axis {
  const columns: number[][] = [[], [], []];
  list((source, target, tap) => {
    if (source < 0 || source >= sources || target < 0 || target >= targets) return;
    columns[0].push(source);
    columns[1].push(target);
    columns[2].push(tap);
  });
  const [source, target, tap] = columns.map((column) => Uint32Array.from(column));
  return { source, target, tap, bySource: groupBy(source, sources), byTarget: groupBy(target, targets) };
}

/** As on a board, a stride divides the place of the kernel's centre, and the kernel then covers neighbouring targets. */
function convolutionStencil(connector: Convolution, sources: number[]): Stencil {
  const targets = convolvedShape(sources, connector);
  const [x, y] = [0, 1].map((axis) => {
    const [size, stride] = [connector.kernelShape[axis], connector.strides[axis]];
    const tapStep = axis === 0 ? 1 : connector.kernelShape[0];
    return axisOf(sources[axis], targets[axis], (join) => {
      for (let source = 0; source < sources[axis]; source++) {
        const centre =
          Math.floor(source / connector.poolStride[axis]) - (size >> 1) + connector.padding[axis];
        // The board divides without a sign, which throws such a centre far off the grid.
        if (centre < 0 && stride > 1) continue;
        const first = Math.floor(centre / stride) - ((size - 1) >> 1);
        for (let tap = 0; tap < size; tap++) join(source, first + tap, tap * tapStep);
      }
    });
  });
  return { sourceWidth: sources[0], targetWidth: targets[0], x, y };
}

/** The targets are taken as one column. Sources that fill no whole pool reach none. */
function poolDenseStencil(connector: PoolDense, [width, height]: number[], targets: number): Stencil {
  const [across, down] = connector.poolStride;
  const pools = pooledShape([width, height], connector);
  const x = axisOf(width, 1, (join) => {
    for (let source = 0; source < pools[0] * across; source++)
      join(source, 0, Math.floor(source / across) * pools[1] * targets);
  });
  const y = axisOf(height, targets, (join) => {
    for (let source = 0; source < pools[1] * down; source++)
      for (let target = 0; target < targets; target++)
        join(source, target, Math.floor(source / down) * targets + target);
  });
  return { sourceWidth: width, targetWidth: 1, x, y };
}

/** Its pairs give the row first. */
function kernelStencil(connector: Kernel): Stencil {
  const { shapePre, shapePost, shapeKernel, preSteps, preStart, postSteps, postStart } = connector;
  const [y, x] = [0, 1].map((axis) => {
    const size = shapeKernel[axis];
    const tapStep = axis === 0 ? shapeKernel[1] : 1;
    return axisOf(shapePre[axis], shapePost[axis], (join) => {
      for (let target = 0; target < shapePost[axis]; target++) {
        const centre = Math.ceil(
          (postStart[axis] + target * postSteps[axis] - preStart[axis]) / preSteps[axis],
        );
        for (let tap = 0; tap < size; tap++) join(centre - (size >> 1) + tap, target, tap * tapStep);
      }
    });
  });
  return { sourceWidth: shapePre[1], targetWidth: shapePost[1], x, y };
}

/** Returns the number of a target's synapses and, if they all fit, writes their sources and their weights' indices. */
export function synapsesOnto(
  { sourceWidth, targetWidth, x, y }: Stencil,
  target: number,
  sources: Uint32Array,
  taps: Uint32Array,
): number {
  const [row, column] = [Math.floor(target / targetWidth), target % targetWidth];
  if (row + 1 >= y.byTarget.offsets.length) return 0;
  const [down, across] = [groupOf(y.byTarget, row), groupOf(x.byTarget, column)];
  const count = down.length * across.length;
  if (count > sources.length) return count;
  let at = 0;
  for (const j of down) {
    for (const i of across) {
      sources[at] = y.source[j] * sourceWidth + x.source[i];
      taps[at++] = y.tap[j] + x.tap[i];
    }
  }
  return count;
}

/** Returns the number of a source's synapses, and writes their targets and their weights' indices. See `mostTargets`. */
export function synapsesFrom(
  { sourceWidth, targetWidth, x, y }: Stencil,
  source: number,
  targets: Uint32Array,
  taps: Uint32Array,
): number {
  const row = (source / sourceWidth) | 0;
  const column = source - row * sourceWidth;
  const start = x.bySource.offsets[column];
  const end = x.bySource.offsets[column + 1];
  let count = 0;
  for (let down = y.bySource.offsets[row]; down < y.bySource.offsets[row + 1]; down++) {
    const j = y.bySource.order[down];
    for (let across = start; across < end; across++) {
      const i = x.bySource.order[across];
      targets[count] = y.target[j] * targetWidth + x.target[i];
      taps[count++] = y.tap[j] + x.tap[i];
    }
  }
  return count;
}

/** Of any one source. */
export function mostTargets({ x, y }: Stencil): number {
  return largestGroup(x.bySource) * largestGroup(y.bySource);
}

function largestGroup({ offsets }: Groups): number {
  return offsets.subarray(1).reduce((most, end, group) => Math.max(most, end - offsets[group]), 0);
}

function groupOf({ offsets, order }: Groups, group: number): Uint32Array {
  return order.subarray(offsets[group], offsets[group + 1]);
}
