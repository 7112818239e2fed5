import { sum } from "@vspin/base";
import {
  CORE_KINDS,
  type Deal,
  dealsOf,
  type Mapping,
  needsPackets,
  type PlacedCore,
  type PopulationPlan,
  type Prices,
  pricesOf,
  receiverOf,
  takesRows,
} from "@vspin/mapper";
import { hasPlasticRows, isLocal, type Population } from "@vspin/network";

/** What one spike of a source population is expected to cost a core of a target population. */
export interface Inflow {
  source: number;
  packets: number;
  fetches: Fetches[];
}

/** The rows that one projection has the core fetch for that spike. */
interface Fetches {
  rows: number;
  /** Per row: its fixed cost, the cost and number of its synapses, and its bytes. */
  rowCycles: number;
  wordCycles: number;
  words: number;
  bytes: number;
}

/** How a core might differ from the one that was mapped: its neurons, or its place among other synapse cores. */
interface Variation {
  neurons?: number;
  turn?: number;
  among?: number;
}

/** Connectors that give every source the same number of targets. */
const EVEN_CONNECTORS = new Set(["OneToOneConnector", "AllToAllConnector"]);

/** What reaches the cores of a mapping. */
export class Inflows {
  /** By core. */
  readonly prices: Prices[];
  private readonly mapping: Mapping;
  /** By population: the projections that send it packets, and the index of its first synapse core. */
  private readonly incoming: number[][];
  private readonly firstServer: number[] = [];
  private readonly deals = new Map<string, ReturnType<typeof dealsOf>>();

  constructor(mapping: Mapping) {
    const { network, populations, cores } = mapping;
    this.mapping = mapping;
    this.prices = pricesOf(mapping);
    this.incoming = network.populations.map((): number[] => []);
    for (const [index, { pre, post }] of network.projections.entries())
      if (populations[pre].feeds === undefined) this.incoming[post].push(index);
    for (const [index, { kind, population }] of cores.entries())
      if (CORE_KINDS[kind].servesRows) this.firstServer[population] ??= index;
  }

  /** By source. */
  of(index: number, variation: Variation = {}): Inflow[] {
    const { mapping } = this;
    const core = mapping.cores[index];
    if (!takesRows(mapping, core)) return [];
    const { synapseCores = 1 } = mapping.populations[core.population];
    const {
      neurons = core.last - core.first + 1,
      turn = (index - (this.firstServer[core.population] ?? index)) % synapseCores,
      among = synapseCores,
    } = variation;
    const prices = this.prices[index];
    const bySource = new Map<number, { direct: number; delayed: number; fetches: Fetches[] }>();
    for (const projection of this.incoming[core.population]) {
      const { pre } = mapping.network.projections[projection];
      const deals = among > 1 ? this.dealsOf(core.population, among).get(pre) : undefined;
      const [directShare, delayedShare] = [deals?.direct, deals?.delayed].map((deal) =>
        deal ? dealtShare(mapping, projection, core, deal, turn) : 1,
      );
      const reach = reachOf(mapping, projection, neurons);
      const inflow = bySource.get(pre) ?? { direct: 0, delayed: 0, fetches: [] };
      // Projections from one source share its packets, and a delay core sends each spike again at every stage.
      const direct = needsPackets(mapping, projection, false) ? reach : 0;
      const delayed = needsPackets(mapping, projection, true)
        ? reach * mapping.populations[pre].delayStages
        : 0;
      inflow.direct = Math.max(inflow.direct, direct * directShare);
      inflow.delayed = Math.max(inflow.delayed, delayed * delayedShare);
      for (const [packets, share, isDelayed] of [
        [mapping.projections[projection].delayedShare === 1 ? 0 : direct, directShare, false],
        [delayed, delayedShare, true],
      ] as const) {
        if (packets * share === 0) continue;
        const fetches = fetchesOf(mapping, prices, projection, { neurons, packets, isDelayed });
        inflow.fetches.push({ ...fetches, rows: fetches.rows * share });
      }
      bySource.set(pre, inflow);
    }
    return [...bySource].map(([source, { direct, delayed, fetches }]) => ({
      source,
      packets: direct + delayed,
      fetches,
    }));
  }

  /** The cycles that a core spends on them in a second of model time. */
  cyclesPerS(index: number, ratesHz: readonly number[], variation?: Variation) {
    const { network } = this.mapping;
    const { packet } = this.prices[index];
    const cycles = { packets: 0, rows: 0, words: 0 };
    for (const { source, packets, fetches } of this.of(index, variation)) {
      const spikes = ratesHz[source] * network.populations[source].size;
      cycles.packets += spikes * packets * packet;
      cycles.rows += spikes * sum(fetches.map(({ rows, rowCycles }) => rows * rowCycles));
      cycles.words += spikes * sum(fetches.map(({ rows, wordCycles }) => rows * wordCycles));
    }
    return cycles;
  }

  private dealsOf(population: number, among: number): ReturnType<typeof dealsOf> {
    const name = `${population} ${among}`;
    const deals = this.deals.get(name) ?? dealsOf(this.mapping, population, among);
    this.deals.set(name, deals);
    return deals;
  }
}

/** Of the sources that have targets on a slice, the share that is dealt to one of its synapse cores. */
function dealtShare(
  { network, populations }: Mapping,
  index: number,
  core: PlacedCore,
  deal: Deal,
  turn: number,
) {
  const { pre, connector } = network.projections[index];
  const { size } = network.populations[pre];
  const [first, end] = connector.type === "OneToOneConnector" ? [core.first, core.last + 1] : [0, size];
  const perRun = deal.run * populations[pre].neuronsPerCore;
  let dealt = 0;
  for (let run = Math.floor(first / perRun); run * perRun < end; run++) {
    if (receiverOf(deal, run * deal.run) === turn)
      dealt += Math.min(end, (run + 1) * perRun) - Math.max(first, run * perRun);
  }
  return dealt / (end - first);
}

/** The share of the source's spikes that are routed to the core. A route serves a whole sending core. */
function reachOf({ network, populations, projections }: Mapping, index: number, neurons: number): number {
  const { pre, post, connector, rewiring } = network.projections[index];
  if (rewiring) return 1;
  const sources = network.populations[pre].size;
  const perCore = populations[pre].neuronsPerCore;
  if (connector.type === "OneToOneConnector") return Math.min(1, Math.max(neurons, perCore) / sources);
  if (connector.type === "ConvolutionConnector" && !connector.floods) {
    const [from, to] = [
      gridOf(network.populations[pre], populations[pre]),
      gridOf(network.populations[post], populations[post], neurons),
    ];
    // Along each axis, a core in the middle hears every sending core that its kernels touch.
    const shares = [0, 1].map((axis) => {
      const first = to.part[axis] * Math.floor(to.shape[axis] / to.part[axis] / 2);
      const start = (first * connector.strides[axis] - connector.padding[axis]) * connector.poolStride[axis];
      const seen =
        (to.part[axis] + connector.kernelShape[axis] - 1) *
        connector.strides[axis] *
        connector.poolStride[axis];
      const cores = Math.ceil((start + seen) / from.part[axis]) - Math.floor(start / from.part[axis]);
      return Math.min(1, (cores * from.part[axis]) / from.shape[axis]);
    });
    return shares[0] * shares[1];
  }
  if (connector.type !== "FromListConnector") return 1;
  const synapses = (projections[index].expectedSynapses * neurons) / network.populations[post].size;
  return Math.min(1, (synapses * perCore) / sources);
}

/** The sides of a grid, and of the part of it that one core holds, or would with `neurons`. */
function gridOf(
  { shape = [] }: Population,
  { tile, neuronsPerCore }: PopulationPlan,
  neurons = neuronsPerCore,
) {
  const width = Math.min(neurons, (tile ?? shape)[0]);
  return { shape, part: [width, neurons / width] };
}

/** A projection's direct rows, or those of all its delay stages. */
function fetchesOf(
  { network, toolchain, populations, projections }: Mapping,
  prices: Prices,
  index: number,
  { neurons, packets, isDelayed }: { neurons: number; packets: number; isDelayed: boolean },
): Fetches {
  const { pre, post, connector, rewiring } = network.projections[index];
  const isPlastic = hasPlasticRows(network.projections[index]);
  const plan = projections[index];
  const stageOf = (ticks: number) => Math.floor((ticks - 1) / 2 ** populations[post].delayBits);
  const [firstStage, lastStage] = [plan.minDelayTicks, plan.maxDelayTicks].map(stageOf);
  const delayedStages = lastStage - Math.max(1, firstStage) + 1;
  const { delayedShare = delayedStages / (lastStage - firstStage + 1) } = plan;
  const [share, stages] = isDelayed ? [delayedShare, Math.max(1, delayedStages)] : [1 - delayedShare, 1];
  const words =
    (share * plan.expectedSynapses * neurons) /
    (network.populations[pre].size * network.populations[post].size);
  const perStage = words / stages;
  const filled = EVEN_CONNECTORS.has(connector.type) ? Math.min(1, perStage) : -Math.expm1(-perStage);
  const rows =
    toolchain.filtersEmptyRows && !rewiring && !isLocal(connector)
      ? Math.min(packets, stages * filled)
      : packets;
  // A plastic word is taken to meet one post-synaptic spike, as it does on average at equal rates.
  const perWord = isPlastic ? prices.plasticWord + prices.plasticEvent : prices.word;
  return {
    rows,
    rowCycles: isLocal(connector) ? 0 : isPlastic ? prices.plasticRow : prices.row,
    wordCycles: rows > 0 ? (words / rows) * perWord : 0,
    words: rows > 0 ? words / rows : 0,
    bytes: 4 * (isDelayed ? plan.delayedRowWords : plan.directRowWords),
  };
}
