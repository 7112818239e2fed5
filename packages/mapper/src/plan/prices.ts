import type { CostTable } from "@vspin/machine";
import { takesRows } from "../core-kinds.ts";
import type { Mapping, Slice } from "../types.ts";

/** The cycles that one core pays for each thing that a tick may bring. */
export type Prices = Pick<
  CostTable,
  "send" | "packet" | "pipeline" | "row" | "word" | "plasticRow" | "plasticWord" | "plasticEvent"
>;

export function pricesOf(mapping: Mapping, core: Slice): Prices {
  const { send, packet, pipeline, row, word, plasticRow, plasticWord, plasticEvent } = mapping.machine.costs;
  const prices = { send, packet, pipeline, row, word, plasticRow, plasticWord, plasticEvent };
  const kind = mapping.populations[core.population].localInput;
  if (kind && takesRows(mapping, core)) {
    const { localPacket, kernelWeight, denseWeight } = mapping.machine.costs;
    const weight = kind === "ConvolutionConnector" ? kernelWeight : denseWeight;
    return { ...prices, packet: localPacket, pipeline: 0, row: 0, word: weight };
  }
  // All that a neuron core with synapse cores is charged for is what Poisson cores write for it, which costs it no more.
  return takesRows(mapping, core) ? prices : { ...prices, pipeline: 0, row: 0, word: 0 };
}
