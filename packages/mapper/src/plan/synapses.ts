import type { Toolchain } from "@vspin/machine";
import {
  delayTicks,
  flooredDelayTicks,
  isLocal,
  type LocalConnector,
  magnitudesOf,
  type Network,
  ownValues,
  type Projection,
  type Statistics,
  type Stencil,
  stencilOf,
  type Value,
} from "@vspin/network";
import { binomialCeiling } from "./counts.ts";
import { hasRoundingVariance } from "./numpy-variance.ts";
import { CHANCE_PER_PROJECTION, type Spreads } from "./spread.ts";

/** Delays beyond the bounds are clamped, so even in a small projection only one draw in a million may pass them. */
const FEWEST_DELAY_DRAWS = 1e4;
/** The toolchain expects no more synapses of a `KernelConnector` on one neuron. */
const MOST_KERNEL_INPUTS = 255;

/** What is known of a projection without drawing its synapses. None of it depends on slicing. */
export interface SynapseStatistics {
  expected: number;
  /** The most synapses expected on one target neuron. */
  fanIn: number;
  /** Of the magnitudes. */
  weight: Statistics;
  /** A local connector's negative weights; `weight` then has the positive ones. */
  negativeWeight?: Statistics;
  /** The same, as the toolchain's weight scale has it. */
  assumedFanIn: number;
  delaysVary: boolean;
  /** Whether the toolchain's weight scale takes them to vary. */
  delaysSeemToVary: boolean;
  builtOnMachine: boolean;
  minDelayTicks: number;
  /** Before the machine has rounded it down, as the host sizes the rings by that. */
  maxDelayTicks: number;
}

/** The distributions that the machine can draw from. */
const DRAWN_ON_MACHINE = /^(uniform|normal|exponential)/;

function isBuiltOnMachine({ populations }: Network, projection: Projection, toolchain: Toolchain): boolean {
  const { pre, post, connector, weight, delay, rewiring } = projection;
  // The machine would join equal positions, which in unlike grids are not equal neurons.
  const [from, to] = [populations[pre], populations[post]].map(({ shape }) => shape?.join());
  if (connector.type === "OneToOneConnector" && from !== to) return false;
  const canMake = (value: Value) =>
    typeof value === "number" || ("distribution" in value && DRAWN_ON_MACHINE.test(value.distribution));
  return (
    toolchain.expandsOnMachine &&
    !rewiring &&
    connector.type !== "FromListConnector" &&
    !isLocal(connector) &&
    canMake(weight) &&
    canMake(delay)
  );
}

export function synapseStatistics(
  network: Network,
  projection: Projection,
  spreads: Spreads,
  toolchain: Toolchain,
): SynapseStatistics {
  const first = firstStatistics(network, projection, spreads, toolchain);
  const { rewiring, post, connector } = projection;
  if (isLocal(connector)) {
    const [weight, negativeWeight] = signedWeights(connector);
    return { ...first, weight, negativeWeight };
  }
  if (
    connector.type === "KernelConnector" &&
    connector.weights &&
    toolchain.keepsQuirks &&
    !projection.plasticity
  ) {
    // The toolchain takes the largest weight with its sign.
    const high = connector.weights.reduce((most, weight) => Math.max(most, weight), 0);
    first.weight = { ...first.weight, high };
  }
  if (!rewiring) return first;
  // Its load is that of full slots. Its weight scale, as the toolchain has it, allows only for the first synapses.
  const [shortest, longest] = rewiring.initialDelayTicks;
  const ceiling = projection.plasticity?.weightCeiling ?? 0;
  const weight =
    typeof projection.weight === "number" && first.expected === 0
      ? Math.abs(projection.weight)
      : first.weight.high;
  return {
    ...first,
    expected: Math.max(first.expected, network.populations[post].size * rewiring.slots),
    weight: magnitudesOf(Math.max(weight, ceiling, rewiring.initialWeight)),
    delaysVary: false,
    delaysSeemToVary: false,
    minDelayTicks: Math.min(first.minDelayTicks, shortest),
    maxDelayTicks: Math.max(first.maxDelayTicks, longest),
  };
}

/** The magnitudes of its positive and of its negative weights, as the toolchain's weight scale has them. */
function signedWeights(connector: LocalConnector): Statistics[] {
  // It divides a kernel by a pool's area before it looks, and dense weights after.
  const weights = connector.type === "PoolDenseConnector" ? connector.weights : ownValues(connector).weights;
  return [1, -1].map((sign) => {
    const some = (weights as Float64Array).filter((weight) => sign * weight > 0);
    return magnitudesOf(some.length > 0 ? some : 0);
  });
}

/** Of the synapses that the connector makes. */
function firstStatistics(
  network: Network,
  projection: Projection,
  spreads: Spreads,
  toolchain: Toolchain,
): SynapseStatistics {
  const { timestepMs } = network;
  const expected = expectedSynapses(network, projection);
  const builtOnMachine = isBuiltOnMachine(network, projection, toolchain);
  if (expected === 0) {
    const weight = magnitudesOf(0);
    const ticks = typeof projection.delay === "number" ? delayTicks(projection.delay, network.timestepMs) : 1;
    const delays = { delaysVary: false, delaysSeemToVary: false, minDelayTicks: ticks, maxDelayTicks: ticks };
    return { expected, fanIn: 0, assumedFanIn: 0, weight, builtOnMachine, ...delays };
  }
  const { low: shortestMs, high: longestMs } = spreads.of(
    delaysOf(projection),
    Math.max(expected, FEWEST_DELAY_DRAWS),
  );
  const [shortest, longest] = [shortestMs, longestMs].map((ms) => delayTicks(ms, timestepMs));
  const delays = delaysOf(projection);
  // The host first moves a constant delay to the nearest step.
  const floored = flooredDelayTicks(
    typeof delays === "number" ? shortest * timestepMs : shortestMs,
    timestepMs,
  );
  const fanIn = largestFanIn(network, projection);
  return {
    expected,
    fanIn,
    assumedFanIn:
      projection.connector.type === "FixedNumberPostConnector" ? fanInOfOneEach(network, projection) : fanIn,
    weight: weightSpread(network, projection, weightDraws(network, projection, expected), spreads),
    delaysVary: shortestMs < longestMs,
    delaysSeemToVary:
      delays instanceof Float64Array
        ? shortest < longest || hasRoundingVariance(shortest * timestepMs, delays.length)
        : shortestMs < longestMs,
    builtOnMachine,
    minDelayTicks: builtOnMachine && toolchain.keepsQuirks ? floored : shortest,
    maxDelayTicks: longest,
  };
}

export function delaysOf({ connector, delay }: Projection): Value {
  return ownValues(connector).delays ?? delay;
}

/** For the largest weight of a one-to-one projection, the toolchain counts the larger population. */
function weightDraws(
  { populations }: Network,
  { pre, post, connector }: Projection,
  synapses: number,
): number {
  return connector.type === "OneToOneConnector"
    ? Math.max(populations[pre].size, populations[post].size)
    : synapses;
}

function weightSpread(
  { projections }: Network,
  { connector, weight, plasticity, changeable, control }: Projection,
  synapses: number,
  spreads: Spreads,
): Statistics {
  // The toolchain takes a changer for one more input as heavy as what it changes.
  const limits = control?.kind === "change" ? projections[control.projection].changeable : changeable;
  if (limits) return magnitudesOf(limits.max);
  const initial = spreads.ofMagnitudes(ownValues(connector).weights ?? weight, synapses);
  if (!plasticity) return initial;
  return magnitudesOf(Math.max(initial.high, plasticity.weightCeiling) * plasticity.deliveredShare);
}

export function expectedSynapses({ populations }: Network, projection: Projection): number {
  const { pre, post, connector } = projection;
  const [sources, targets] = [populations[pre].size, populations[post].size];
  const withoutSelf = pre === post && "allowSelfConnections" in connector && !connector.allowSelfConnections;
  const pairs = sources * targets - (withoutSelf ? sources : 0);
  switch (connector.type) {
    case "OneToOneConnector":
      return Math.min(sources, targets);
    case "AllToAllConnector":
      return pairs;
    case "FixedProbabilityConnector":
      return pairs * connector.pConnect;
    case "FixedNumberPreConnector":
      return targets * connector.n;
    case "FixedNumberPostConnector":
      return sources * connector.n;
    case "FixedTotalNumberConnector":
      return connector.n;
    case "FromListConnector":
      return connector.pre.length;
    default: {
      const { x, y } = stencilOf({ populations }, projection) as Stencil;
      return x.tap.length * y.tap.length;
    }
  }
}

/** Of a `FixedNumberPostConnector` the toolchain forgets the number, and so expects far too few. */
function fanInOfOneEach({ populations }: Network, { pre, post }: Projection): number {
  const [sources, targets] = [populations[pre].size, populations[post].size];
  return binomialCeiling(sources, 1 / targets, 1e-5 / (sources * targets));
}

/** The chances are the toolchain's own, connector by connector: the weight scale depends on them. */
function largestFanIn({ populations }: Network, { pre, post, connector }: Projection): number {
  const [sources, targets] = [populations[pre].size, populations[post].size];
  switch (connector.type) {
    case "OneToOneConnector":
      return 1;
    case "AllToAllConnector":
    case "PoolDenseConnector":
      return sources;
    case "ConvolutionConnector":
      return Math.min(sources, connector.weights.length);
    case "KernelConnector":
      return Math.min(MOST_KERNEL_INPUTS, connector.shapeKernel[0] * connector.shapeKernel[1]);
    case "FixedProbabilityConnector":
      return Math.max(1, binomialCeiling(sources, connector.pConnect, 1e-4 / (sources * targets)));
    case "FixedNumberPreConnector":
      return connector.n;
    case "FixedNumberPostConnector":
      return connector.withReplacement
        ? binomialCeiling(sources * connector.n, 1 / targets, 1e-5 / (sources * targets))
        : binomialCeiling(sources, connector.n / targets, 1e-5 / (sources * targets));
    case "FixedTotalNumberConnector":
      return Math.max(1, binomialCeiling(connector.n, 1 / targets, CHANCE_PER_PROJECTION / connector.n));
    case "FromListConnector": {
      const counts = new Uint32Array(targets);
      return connector.post.reduce((most, target) => Math.max(most, ++counts[target]), 0);
    }
  }
}
