import type { CostTable } from "./types.ts";

/**
 * What measuring the binaries tells apart, and a plain cost table does not. In clock cycles, unless a comment says
 * otherwise. The values here are those with which each makes no difference to the plain table.
 */
function plainDetail(costs: CostTable) {
  return {
    /** A neuron core's fixed cost per tick, where it has synapse cores. */
    splitTick: costs.tick,
    /** Per receptor and neuron of a full core, rounded up to a power of two: reading and clearing a tick's input. */
    ringEntry: 0,
    /** Per receptor and neuron that has input in a tick, by cell. */
    input: {} as Record<string, number>,
    /** What a neuron's update and one input cost besides their operations, for a cell that is not listed. */
    neuronBase: 0,
    inputBase: 0,
    /** Per neuron that a current source drives, by its type. */
    current: {} as Record<string, number>,
    /** Per sample of a variable, besides its values. */
    recordVariable: 0,
    /** On a source core that records: per tick with spikes, and per spike. */
    recordTick: 0,
    recordSpike: 0,
    /** Each time that a packet finds the DMA pipeline idle. */
    restart: 0,
    /** No cycles: the share of a sender's update over which its packets come. */
    window: 1,
    /** In place of `row`, for each spike after the first that a packet counts. */
    repeatedRow: costs.row,
    /** In place of `plasticWord` and `plasticEvent`, by learning rule. */
    ruleWord: {} as Record<string, number>,
    ruleEvent: {} as Record<string, number>,
    /** On a synapse core. In its first tick it times a transfer, and logs the result. */
    synapseFirstTick: 0,
    synapsePacket: costs.packet,
    synapseRow: costs.row,
    synapseRepeatedRow: costs.row,
    synapsePlasticRow: costs.plasticRow,
    synapseWord: costs.word,
    outputWord: costs.inputWord,
    /** A Poisson core that writes to SDRAM: per tick, and per 32-bit word. */
    feedBuffer: costs.inputBuffer,
    feedWord: costs.inputWord,
    /** On top of `source`, per source and per spike, for each of the three ways in which spikes are drawn. */
    slowSource: 0,
    slowSpike: 0,
    fastSource: 0,
    fastSpike: 0,
    denseSource: 0,
    poissonSend: costs.send,
    /** A spike array's core: per tick, per tick with spikes, and per spike to read it from SDRAM and to send it. */
    arrayTick: costs.sourceTick,
    arrayBurst: 0,
    arrayRead: costs.send,
    arraySend: 0,
    delayPacket: costs.packet,
    delaySend: costs.send,
  };
}

export type CostDetail = ReturnType<typeof plainDetail>;

export function detailOf(costs: CostTable): CostDetail {
  return { ...plainDetail(costs), ...costs.detail };
}
