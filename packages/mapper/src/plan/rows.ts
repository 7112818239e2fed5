import { plasticityDemand } from "@vspin/compiler";
import {
  type Connector,
  delayTicks,
  isDynamic,
  isLocal,
  mostTargets,
  type Network,
  ownValues,
  type Projection,
  type Stencil,
  stencilOf,
} from "@vspin/network";
import type { RowWords } from "../types.ts";
import { binomialCeiling } from "./counts.ts";
import { CHANCE_PER_PROJECTION } from "./spread.ts";
import type { Survey } from "./survey.ts";
import { delaysOf } from "./synapses.ts";
import { tileOf, tileOrder } from "./tiles.ts";

/** The counts of plastic words, static synapses and plastic synapses. */
export const ROW_HEADER_WORDS = 3;
/** The population table gives a row's length, less its header, in 8 bits. */
export const LONGEST_ROW_WORDS = 256;

type ListConnector = Extract<Connector, { type: "FromListConnector" }>;

/** Every row of a projection is padded to the longest that is to be expected on a core of `neurons`. */
export function rowWords(survey: Survey, index: number, neurons: number, ringTicks: number): RowWords {
  const key = `${index} ${neurons} ${ringTicks}`;
  const known = survey.knownRows.get(key);
  if (known) return known;
  const projection = survey.network.projections[index];
  const [direct, delayed] = rowSynapses(survey, index, neurons, ringTicks);
  const words = {
    directRowWords: wordsFor(direct, projection, survey),
    delayedRowWords: wordsFor(delayed, projection, survey),
  };
  survey.knownRows.set(key, words);
  return words;
}

export function delayedShare(
  { network, synapses, spreads }: Survey,
  index: number,
  ringTicks: number,
): number {
  const { minDelayTicks, maxDelayTicks } = synapses[index];
  if (maxDelayTicks <= ringTicks) return 0;
  const delays = delaysOf(network.projections[index]);
  if (minDelayTicks > ringTicks || typeof delays === "number") return 1;
  const longestMs = (ringTicks + 0.5) * network.timestepMs;
  if (!(delays instanceof Float64Array)) return 1 - spreads.below(delays, longestMs);
  return delays.reduce((count, ms) => count + Number(ms > longestMs), 0) / delays.length;
}

function wordsFor(synapses: number, projection: Projection, { network, toolchain }: Survey): number {
  const { plasticity, modulation, changeable, control } = projection;
  if (synapses === 0) return 0;
  // These two have one word that says what the row is.
  if (control) return ROW_HEADER_WORDS + 1 + synapses;
  if (changeable) return ROW_HEADER_WORDS + 1 + 2 * Math.ceil(synapses / 2);
  if (!plasticity) return ROW_HEADER_WORDS + synapses;
  const { rowHeaderWords, halfWordsPerSynapse } = plasticityDemand(
    plasticity,
    network.timestepMs,
    toolchain.version,
    modulation,
  );
  const controlWords = Math.ceil(synapses / 2);
  return ROW_HEADER_WORDS + rowHeaderWords + Math.ceil((synapses * halfWordsPerSynapse) / 2) + controlWords;
}

/** A list with its targets counted as a tiled population's slices count them. */
function byPosition(survey: Survey, projection: Projection, neurons: number): Projection {
  const { connector, post } = projection;
  if (connector.type !== "FromListConnector") return projection;
  const order = tileOrder(survey.network.populations[post].shape, tileOf(survey, post, neurons));
  if (!order) return projection;
  return {
    ...projection,
    connector: { ...connector, post: connector.post.map((one) => order.positionOf[one]) },
  };
}

/** The most synapses in a direct row and in a delayed one. */
function rowSynapses(survey: Survey, index: number, neurons: number, ringTicks: number): number[] {
  const { network, synapses, spreads } = survey;
  const projection = byPosition(survey, network.projections[index], neurons);
  const { connector, delay, pre, post } = projection;
  const { expected, minDelayTicks, maxDelayTicks } = synapses[index];
  if (expected === 0 || isLocal(connector)) return [0, 0];
  // Its target is sliced until the ring holds its delays.
  if (isDynamic(projection))
    return [Math.max(projection.rewiring?.slots ?? 1, longestRow(network, projection, neurons)), 0];
  const mixed = minDelayTicks <= ringTicks && maxDelayTicks > ringTicks;
  if (mixed && connector.type === "FromListConnector" && connector.delays) {
    const { delays } = connector;
    const direct = (synapse: number) => delayTicks(delays[synapse], network.timestepMs) <= ringTicks;
    return [direct, (synapse: number) => !direct(synapse)].map((wanted) =>
      longestListRow(connector, neurons, wanted),
    );
  }
  const all = Math.max(1, longestRow(network, projection, neurons));
  if (maxDelayTicks <= ringTicks) return [all, 0];
  if (mixed && ownValues(connector).delays) return [all, all];
  if (!mixed || typeof delay === "number") return [0, all];
  const directShare = spreads.below(delay, (ringTicks + 0.5) * network.timestepMs);
  const chance = CHANCE_PER_PROJECTION / (network.populations[pre].size * network.populations[post].size);
  return [directShare, 1 - directShare].map((share) => Math.max(1, binomialCeiling(all, share, chance)));
}

/** The chances are the toolchain's own, connector by connector. */
export function longestRow({ populations }: Network, projection: Projection, neurons: number): number {
  const { pre, post, connector } = projection;
  const sources = populations[pre].size;
  const pairs = sources * populations[post].size;
  const onCore = Math.min(1, neurons / populations[post].size);
  const distinct = "withReplacement" in connector && !connector.withReplacement ? neurons : Infinity;
  switch (connector.type) {
    case "OneToOneConnector":
      return 1;
    case "AllToAllConnector":
    case "PoolDenseConnector":
      return neurons;
    case "ConvolutionConnector":
      return Math.min(neurons, connector.weights.length);
    case "KernelConnector":
      return Math.min(
        neurons,
        Math.max(
          connector.shapeKernel[0] * connector.shapeKernel[1],
          mostTargets(stencilOf({ populations }, projection) as Stencil),
        ),
      );
    case "FixedProbabilityConnector":
      return binomialCeiling(neurons, connector.pConnect, 1e-4 / pairs);
    case "FixedNumberPreConnector": {
      const fanOut = binomialCeiling(connector.n * populations[post].size, 1 / sources, 1e-4 / pairs);
      return Math.min(distinct, binomialCeiling(fanOut, onCore, 1e-5 / pairs));
    }
    case "FixedNumberPostConnector":
      return Math.min(distinct, binomialCeiling(connector.n, onCore, 1e-5 / pairs));
    case "FixedTotalNumberConnector": {
      const chance = CHANCE_PER_PROJECTION / connector.n;
      return Math.min(
        distinct,
        binomialCeiling(binomialCeiling(connector.n, onCore, chance), 1 / sources, chance),
      );
    }
    case "FromListConnector":
      return longestListRow(connector, neurons, () => true);
  }
}

/** Threads each target core's synapses into a linked list, and counts each list by source. */
function longestListRow(
  { pre, post }: ListConnector,
  neurons: number,
  wanted: (synapse: number) => boolean,
): number {
  const limitOf = (indices: Uint32Array) => indices.reduce((most, index) => Math.max(most, index), 0) + 1;
  const heads = new Int32Array(Math.ceil(limitOf(post) / neurons)).fill(-1);
  const next = new Int32Array(pre.length);
  for (let synapse = 0; synapse < pre.length; synapse++) {
    if (!wanted(synapse)) continue;
    const core = Math.floor(post[synapse] / neurons);
    next[synapse] = heads[core];
    heads[core] = synapse;
  }
  const counts = new Uint32Array(limitOf(pre));
  let longest = 0;
  for (const head of heads) {
    for (let synapse = head; synapse >= 0; synapse = next[synapse])
      longest = Math.max(longest, ++counts[pre[synapse]]);
    for (let synapse = head; synapse >= 0; synapse = next[synapse]) counts[pre[synapse]] = 0;
  }
  return longest;
}
