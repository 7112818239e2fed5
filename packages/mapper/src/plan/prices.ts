import { type CellDemand, cellDemand } from "@vspin/compiler";
import { type CostTable, detailOf } from "@vspin/machine";
import { CORE_KINDS, takesRows } from "../core-kinds.ts";
import type { Mapping, PlacedCore } from "../types.ts";
import { type DrawPrices, drawCycles, drawPrices } from "./draws.ts";
import { expectedRates, spikeLists } from "./rates.ts";

/** What one core pays, in cycles, for each thing that a tick may bring. `CostTable` and `CostDetail` say what most are. */
export interface Prices
  extends Pick<
    CostTable,
    "send" | "packet" | "pipeline" | "row" | "word" | "plasticRow" | "plasticWord" | "plasticEvent"
  > {
  /** Of a spike array: per packet sent, with the next burst; and per tick with a burst. */
  sendLater: number;
  burst: number;
  /** What a row costs more where it is for a further spike of its packet. Mostly negative. */
  repeat: number;
  restart: number;
  window: number;
  /** Per ring-buffer entry that holds input, and how many entries can. */
  input: number;
  entries: number;
  /** The share of the waiting input that falls due in a tick: one over the spread of the delays. */
  due: number;
  /** On top of its `tickCycles`, in the first tick. */
  firstTick: number;
  /** The part of a delay core's `tickCycles` that it is spared for each stage whose first spike cannot be due yet. */
  stage: number;
  /** The tick from which it does nothing more. A spike array's core stops after its last spike. */
  stopsAt?: number;
  /** A Poisson core's prices, and the part of its `tickCycles` that follows from the expected rate by them. */
  draws?: DrawPrices & { expected: number };
}

const FREE: Prices = {
  ...{ send: 0, packet: 0, pipeline: 0, row: 0, word: 0, plasticRow: 0, plasticWord: 0, plasticEvent: 0 },
  ...{
    sendLater: 0,
    burst: 0,
    repeat: 0,
    restart: 0,
    window: 1,
    input: 0,
    entries: 0,
    due: 1,
    firstTick: 0,
    stage: 0,
  },
};

/** A neuron's update, and one receptor's input to it: as measured or published, or else from the cell's operations. */
export function cellCycles(
  demand: CellDemand,
  receptors: number,
  costs: CostTable,
): { update: number; input: number } {
  const { costName = "", operations, inputOperations } = demand;
  const detail = detailOf(costs);
  if (Object.hasOwn(costs.neuron, costName))
    return { update: costs.neuron[costName], input: detail.input[costName] ?? detail.inputBase };
  const [all, onInput] = [operations, inputOperations].map((counts) =>
    Object.entries(counts).reduce((cycles, [kind, count]) => cycles + count * costs.operation[kind], 0),
  );
  if (!costs.detail) return { update: all, input: 0 };
  return {
    update: detail.neuronBase + all - onInput,
    input: detail.inputBase + onInput / Math.max(1, receptors),
  };
}

/** Plastic rows are charged one by one, and the order of that must not show in the sum. */
function exactlyAddable(prices: Partial<Prices>): Partial<Prices> {
  return Object.fromEntries(
    Object.entries(prices).map(([name, cycles]) => [name, Math.round(Number(cycles) * 1024) / 1024]),
  );
}

/** By core. */
export function pricesOf(mapping: Mapping): Prices[] {
  const { network, populations } = mapping;
  const ratesHz = expectedRates(network);
  const incoming = network.populations.map((): Mapping["network"]["projections"] => []);
  for (const projection of network.projections) incoming[projection.post].push(projection);
  const spreads = delaySpreads(mapping);
  const recorded = new Set(network.recorders.map(({ population }) => population));
  const { costs } = mapping.machine;
  const detail = detailOf(costs);

  function forRows(core: PlacedCore): Partial<Prices> {
    const { localInput } = populations[core.population];
    if (localInput)
      return {
        packet: costs.localPacket,
        word: localInput === "ConvolutionConnector" ? costs.kernelWeight : costs.denseWeight,
      };
    const rule = incoming[core.population].find(({ plasticity }) => plasticity)?.plasticity?.name ?? "";
    const learning = {
      plasticWord: detail.ruleWord[rule] ?? costs.plasticWord,
      plasticEvent: detail.ruleEvent[rule] ?? costs.plasticEvent,
      pipeline: costs.pipeline,
    };
    if (CORE_KINDS[core.kind].servesRows) {
      const {
        synapsePacket: packet,
        synapseRow: row,
        synapseWord: word,
        synapsePlasticRow: plasticRow,
      } = detail;
      const repeat = detail.synapseRepeatedRow - row;
      return { ...learning, packet, row, word, plasticRow, repeat, firstTick: detail.synapseFirstTick };
    }
    const { packet, row, word, plasticRow } = costs;
    const { restart, window } = detail;
    return { ...learning, packet, row, word, plasticRow, repeat: detail.repeatedRow - row, restart, window };
  }

  function forWork({ kind, population: index }: PlacedCore, neurons: number): Partial<Prices> {
    const population = network.populations[index];
    if (CORE_KINDS[kind].repeatsSpikes)
      return {
        packet: detail.delayPacket,
        send: detail.delaySend,
        stage: costs.detail ? neurons * costs.delayNeuron : 0,
      };
    if (!CORE_KINDS[kind].fires) return {};
    if (population.kind === "neuron") {
      const { model } = population;
      const demand = cellDemand(model, mapping.toolchain.version, mapping.machine.arithmetic);
      const { input } = cellCycles(demand, model.receptors.length, costs);
      const receptors = new Set(incoming[index].map(({ receptor }) => receptor));
      return { send: costs.send, input, entries: neurons * receptors.size, due: 1 / spreads[index] };
    }
    if (population.kind !== "poisson")
      return { send: detail.arrayRead, sendLater: detail.arraySend, burst: detail.arrayBurst };
    const prices = drawPrices(costs, recorded.has(index), populations[index].feeds !== undefined);
    const expected = neurons * drawCycles(prices, (ratesHz[index] * network.timestepMs) / 1000);
    return { send: detail.poissonSend, draws: { ...prices, expected } };
  }

  const known = new Map<string, Prices>();
  return mapping.cores.map((core) => {
    const neurons = core.last - core.first + 1;
    const name = `${core.population} ${core.kind} ${neurons}`;
    const prices = known.get(name) ?? {
      ...FREE,
      ...forWork(core, neurons),
      ...(takesRows(mapping, core) && exactlyAddable(forRows(core))),
    };
    known.set(name, prices);
    const stopsAt = costs.detail && CORE_KINDS[core.kind].fires ? lastTickOf(network, core) + 1 : Infinity;
    return stopsAt < Infinity ? { ...prices, stopsAt } : prices;
  });
}

/** By population: over how many ticks a row's delays lie, on average over its synapses. */
function delaySpreads({ network, populations, projections }: Mapping): number[] {
  const totals = populations.map(() => ({ synapses: 0, ticks: 0 }));
  for (const [index, { expectedSynapses, minDelayTicks, maxDelayTicks }] of projections.entries()) {
    const { post } = network.projections[index];
    totals[post].synapses += expectedSynapses;
    totals[post].ticks +=
      expectedSynapses * Math.min(2 ** populations[post].delayBits, maxDelayTicks - minDelayTicks + 1);
  }
  return totals.map(({ synapses, ticks }) => (synapses > 0 ? Math.max(1, ticks / synapses) : 1));
}

/** Of a spike array's slice whose times are all known. */
function lastTickOf(network: Mapping["network"], { population: index, first, last }: PlacedCore): number {
  const population = network.populations[index];
  if (population.kind !== "array" || population.repeatMs || spikeLists(network, index).length > 1)
    return Infinity;
  const { offsets, values } = population.spikeTimes;
  const own = offsets.length === 2 ? values : values.subarray(offsets[first], offsets[last + 1]);
  return own.length > 0
    ? Math.ceil(own.reduce((most, ms) => Math.max(most, ms), 0) / network.timestepMs)
    : Infinity;
}

/** The populations whose packets are held up by those that they hear, because their cores work through rows too. */
export function heldUpPopulations({ network, populations }: Mapping): Set<number> {
  return new Set(network.projections.flatMap(({ post }) => (populations[post].synapseCores ? [] : post)));
}
