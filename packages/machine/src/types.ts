import type { Arithmetic, Warning } from "@vspin/base";

/** A booted machine: only its working, reachable parts. A plain value that can cross threads. */
export interface Machine {
  name: string;
  width: number;
  height: number;
  boards: number;
  /** Ordered by x, then y. Everything else refers to a chip by its index here. */
  chips: Chip[];
  /** The number format its cores compute in. */
  arithmetic: Arithmetic;
  clockMhz: number;
  dtcmBytes: number;
  costs: CostTable;
  /** Null for a machine whose power has never been published. */
  power: PowerTable | null;
  /** What boot found dead or cut off. */
  dead: DeadParts;
  warnings: Warning[];
}

export interface Chip {
  x: number;
  y: number;
  /** Index of the Ethernet chip of this chip's board. */
  ethernet: number;
  /** Working cores, the monitor and system cores included. */
  cores: number;
  /** Ascending ids of the cores that are free for a network. */
  applicationCores: number[];
  /** For links 0 to 5 (E, NE, N, W, SW, S), the index of the chip at the far end, or -1. */
  links: number[];
  sdramBytes: number;
  routingEntries: number;
}

export interface DeadParts {
  chips: { x: number; y: number }[];
  cores: { x: number; y: number; p: number }[];
  links: { x: number; y: number; link: number }[];
}

/** What work costs in board time, in clock cycles of a core unless a name says otherwise. */
export interface CostTable {
  /** A neuron core's fixed cost per tick. */
  tick: number;
  /** Published cost of one neuron's tick, without recording, by `CellModel.costName`. */
  neuron: Record<string, number>;
  /** Cost of one operation of each `OperationCounts` kind, for cells without a published cost. */
  operation: Record<string, number>;
  /** Per recorded value. */
  record: number;
  /** Per packet sent. */
  send: number;
  /** Per packet received and looked up, whether or not it fetches a row. */
  packet: number;
  /** Once per tick in which rows are fetched: filling and draining the DMA pipeline. */
  pipeline: number;
  /** Per row fetched, besides its packet and its words. */
  row: number;
  /** Per static synaptic word. */
  word: number;
  plasticRow: number;
  plasticWord: number;
  /** Per post-synaptic spike that a plastic word is updated for. */
  plasticEvent: number;
  /** A source core's fixed cost per tick, and its cost per source. */
  sourceTick: number;
  source: number;
  /** A delay core's fixed cost per tick, and its cost per neuron and stage. */
  delayTick: number;
  delayNeuron: number;
  linkPacketsPerS: number;
  boardLinkPacketsPerS: number;
  routerPacketsPerS: number;
  sdramBytesPerS: number;
}

export interface PowerTable {
  /** One booted, idle board. */
  boardWatts: number;
  /** What a board draws on top once it runs anything. */
  runWatts: number;
  /** What a fully busy core draws above an unused one. */
  coreWatts: number;
  /** The share of `coreWatts` that a loaded core draws while it waits. */
  waitingShare: number;
  /** Per packet and router passed. */
  packetJoules: number;
}
