import type { Mapping } from "@vspin/mapper";
import { hasPlasticRows } from "@vspin/network";

/** What one spike of a source population is expected to cost a core of a target population. */
export interface Inflow {
  source: number;
  packets: number;
  fetches: Fetches[];
}

/** The rows that one projection has the core fetch for that spike. */
interface Fetches {
  rows: number;
  /** Per row: its fixed cost, the cost of its synapses, and its bytes. */
  rowCycles: number;
  wordCycles: number;
  bytes: number;
}

/** Connectors that give every source the same number of targets. */
const EVEN_CONNECTORS = new Set(["OneToOneConnector", "AllToAllConnector"]);

/** Per population, the indices of the projections onto it. */
export function incomingProjections({ network }: Mapping): number[][] {
  const incoming = network.populations.map((): number[] => []);
  for (const [index, { post }] of network.projections.entries()) incoming[post].push(index);
  return incoming;
}

/** By source, for a core that holds `neurons` of the target of these projections. */
export function inflowsOf(mapping: Mapping, projections: number[], neurons: number): Inflow[] {
  const bySource = new Map<number, { direct: number; delayed: number; fetches: Fetches[] }>();
  for (const index of projections) {
    const { pre } = mapping.network.projections[index];
    const { directRowWords, delayedRowWords } = mapping.projections[index];
    const reach = reachOf(mapping, index, neurons);
    const inflow = bySource.get(pre) ?? { direct: 0, delayed: 0, fetches: [] };
    // Projections from one source share its packets, and a delay core sends each spike again at every stage.
    const direct = directRowWords > 0 ? reach : 0;
    const delayed = delayedRowWords > 0 ? reach * mapping.populations[pre].delayStages : 0;
    inflow.direct = Math.max(inflow.direct, direct);
    inflow.delayed = Math.max(inflow.delayed, delayed);
    inflow.fetches.push(fetchesOf(mapping, index, neurons, direct + delayed));
    bySource.set(pre, inflow);
  }
  return [...bySource].map(([source, { direct, delayed, fetches }]) => ({
    source,
    packets: direct + delayed,
    fetches,
  }));
}

/** The share of the source's spikes that are routed to the core. A route serves a whole sending core. */
function reachOf({ network, populations, projections }: Mapping, index: number, neurons: number): number {
  const { pre, post, connector, rewiring } = network.projections[index];
  if (rewiring) return 1;
  const sources = network.populations[pre].size;
  const perCore = populations[pre].neuronsPerCore;
  if (connector.type === "OneToOneConnector") return Math.min(1, Math.max(neurons, perCore) / sources);
  if (connector.type !== "FromListConnector") return 1;
  const synapses = (projections[index].expectedSynapses * neurons) / network.populations[post].size;
  return Math.min(1, (synapses * perCore) / sources);
}

function fetchesOf(mapping: Mapping, index: number, neurons: number, packets: number): Fetches {
  const { network, machine, toolchain } = mapping;
  const { pre, post, connector, rewiring } = network.projections[index];
  const isPlastic = hasPlasticRows(network.projections[index]);
  const plan = mapping.projections[index];
  const words =
    (plan.expectedSynapses * neurons) / (network.populations[pre].size * network.populations[post].size);
  const ringTicks = 2 ** mapping.populations[post].delayBits;
  const stages =
    1 + Math.floor((plan.maxDelayTicks - 1) / ringTicks) - Math.floor((plan.minDelayTicks - 1) / ringTicks);
  const perStage = words / stages;
  const filled = EVEN_CONNECTORS.has(connector.type) ? Math.min(1, perStage) : -Math.expm1(-perStage);
  const rows = toolchain.filtersEmptyRows && !rewiring ? Math.min(packets, stages * filled) : packets;
  const { costs } = machine;
  // A plastic word is taken to meet one post-synaptic spike, as it does on average at equal rates.
  const perWord = isPlastic ? costs.plasticWord + costs.plasticEvent : costs.word;
  return {
    rows,
    rowCycles: isPlastic ? costs.plasticRow : costs.row,
    wordCycles: rows > 0 ? (words / rows) * perWord : 0,
    bytes: 4 * Math.max(plan.directRowWords, plan.delayedRowWords),
  };
}
