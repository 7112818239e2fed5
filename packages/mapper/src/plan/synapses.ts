import {
  delayTicks,
  magnitudesOf,
  type Network,
  type Projection,
  type Statistics,
  type Value,
} from "@vspin/network";
import { binomialCeiling } from "./counts.ts";
import { CHANCE_PER_PROJECTION, type Spreads } from "./spread.ts";

/** Delays beyond the bounds are clamped, so even in a small projection only one draw in a million may pass them. */
const FEWEST_DELAY_DRAWS = 1e4;

/** What is known of a projection without drawing its synapses. None of it depends on slicing. */
export interface SynapseStatistics {
  expected: number;
  /** The most synapses expected on one target neuron. */
  fanIn: number;
  /** Of the magnitudes. */
  weight: Statistics;
  delaysVary: boolean;
  minDelayTicks: number;
  maxDelayTicks: number;
}

export function synapseStatistics(
  network: Network,
  projection: Projection,
  spreads: Spreads,
): SynapseStatistics {
  const first = firstStatistics(network, projection, spreads);
  const { rewiring, post } = projection;
  if (!rewiring) return first;
  // Its load is that of full slots. Its weight scale, as the toolchain has it, allows only for the first synapses.
  const [shortest, longest] = rewiring.initialDelayTicks;
  const ceiling = projection.plasticity?.weightCeiling ?? 0;
  const weight =
    typeof projection.weight === "number" && first.expected === 0
      ? Math.abs(projection.weight)
      : first.weight.high;
  return {
    expected: Math.max(first.expected, network.populations[post].size * rewiring.slots),
    fanIn: first.fanIn,
    weight: magnitudesOf(Math.max(weight, ceiling, rewiring.initialWeight)),
    delaysVary: false,
    minDelayTicks: Math.min(first.minDelayTicks, shortest),
    maxDelayTicks: Math.max(first.maxDelayTicks, longest),
  };
}

/** Of the synapses that the connector makes. */
function firstStatistics(network: Network, projection: Projection, spreads: Spreads): SynapseStatistics {
  const expected = expectedSynapses(network, projection);
  if (expected === 0) {
    const weight = magnitudesOf(0);
    const ticks = typeof projection.delay === "number" ? delayTicks(projection.delay, network.timestepMs) : 1;
    return { expected, fanIn: 0, weight, delaysVary: false, minDelayTicks: ticks, maxDelayTicks: ticks };
  }
  const { low: shortestMs, high: longestMs } = spreads.of(
    delaysOf(projection),
    Math.max(expected, FEWEST_DELAY_DRAWS),
  );
  return {
    expected,
    fanIn: largestFanIn(network, projection),
    weight: weightSpread(network, projection, weightDraws(network, projection, expected), spreads),
    delaysVary: shortestMs < longestMs,
    minDelayTicks: delayTicks(shortestMs, network.timestepMs),
    maxDelayTicks: delayTicks(longestMs, network.timestepMs),
  };
}

export function delaysOf({ connector, delay }: Projection): Value {
  return (connector.type === "FromListConnector" && connector.delays) || delay;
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
  const initial = spreads.ofMagnitudes(
    (connector.type === "FromListConnector" && connector.weights) || weight,
    synapses,
  );
  if (!plasticity) return initial;
  return magnitudesOf(Math.max(initial.high, plasticity.weightCeiling) * plasticity.deliveredShare);
}

export function expectedSynapses({ populations }: Network, { pre, post, connector }: Projection): number {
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
  }
}

/** The chances are the toolchain's own, connector by connector: the weight scale depends on them. */
function largestFanIn({ populations }: Network, { pre, post, connector }: Projection): number {
  const [sources, targets] = [populations[pre].size, populations[post].size];
  switch (connector.type) {
    case "OneToOneConnector":
      return 1;
    case "AllToAllConnector":
      return sources;
    case "FixedProbabilityConnector":
      return Math.max(1, binomialCeiling(sources, connector.pConnect, 1e-4 / (sources * targets)));
    case "FixedNumberPreConnector":
      return connector.n;
    case "FixedNumberPostConnector":
      // The toolchain forgets the factor n here, and so expects far too few.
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
