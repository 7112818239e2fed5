import type { Arithmetic, Warning } from "@vspin/base";

/** A booted machine: only its working, reachable parts. A plain value that can cross threads. */
export interface Machine {
  name: string;
  width: number;
  height: number;
  boards: number;
  /** The most boards that `bootMachine` can be asked for; `boards` itself where the size is fixed. */
  maxBoards: number;
  /** Ordered by x, then y. Everything else refers to a chip by its index here. */
  chips: Chip[];
  /** The number format its cores compute in. */
  arithmetic: Arithmetic;
  clockMhz: number;
  dtcmBytes: number;
  costs: CostTable;
  /** What takes the place of `costs` under toolchain 7, where its binaries have been measured. */
  toolchain7Costs?: CostTable;
  /** Null for a machine whose power has never been published. */
  power: PowerTable | null;
  /** Figures that are not published, and what stands in for each. */
  unknown: string[];
  /** What boot found dead or cut off. */
  dead: DeadParts;
  warnings: Warning[];
}

export interface Chip {
  x: number;
  y: number;
  /** Index of the Ethernet chip of this chip's board. */
  ethernet: number;
  /** The point-to-point route to that chip: the link to take first (-1 on the chip itself), and its length. */
  homeLink: number;
  homeHops: number;
  /** The id of the core that was elected monitor; -1 on a machine that has none. */
  monitor: number;
  /** Working cores, the monitor and system cores included. */
  cores: number;
  /** Ascending ids of the cores that are free for a network. */
  applicationCores: number[];
  /** Those below them that toolchain 7 keeps for itself. A mapping's machine does not list them. */
  systemCores?: number[];
  /** For links 0 to 5 (E, NE, N, W, SW, S), the index of the chip at the far end, or -1. */
  links: number[];
  sdramBytes: number;
  routingEntries: number;
}

export interface DeadParts {
  chips: { x: number; y: number }[];
  /** Working chips that no Ethernet chip can reach, and that are therefore left out. */
  cutOff: { x: number; y: number }[];
  cores: { x: number; y: number; p: number }[];
  /** Each link once, from one of its ends. */
  links: { x: number; y: number; link: number }[];
}

/** What work costs in board time, in clock cycles of a core unless a name says otherwise. */
export interface CostTable {
  /** A neuron core's fixed cost per tick. */
  tick: number;
  /** Measured or published cost of one neuron's tick, without recording, by `CellModel.costName`. */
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
  /** A synapse core's fixed cost per tick. */
  synapseTick: number;
  /** Per buffer of summed input that a core hands over or takes in through SDRAM, and per 32-bit word of it. */
  inputBuffer: number;
  inputWord: number;
  /** On a core without rows: per packet, and per weight that a convolution or a pooled dense projection adds. */
  localPacket: number;
  kernelWeight: number;
  denseWeight: number;
  linkPacketsPerS: number;
  boardLinkPacketsPerS: number;
  routerPacketsPerS: number;
  sdramBytesPerS: number;
  /** Where the costs were measured: the `CostDetail`. */
  detail?: Record<string, number | Record<string, number>>;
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
  /** The idle board in the toolchain's own energy report; null where it has none. */
  toolchainBoardWatts: number | null;
  /** How far off an increment may be, as a share of it; null where that is not known. */
  uncertainty: number | null;
  /** Which measurements the constants were fitted to. */
  basis: string;
}

/** Which machine to boot, and what is wrong with it. */
export interface MachineOptions {
  /** A built-in name (`spinn5` by default) or a file: ours, or SpiNNMachine's JSON. */
  machine?: string;
  /** More than one board come in whole triads, so there may be more than this. */
  boards?: number;
  /** In chips, in place of `boards`. An axis of 12n chips wraps. */
  size?: { width: number; height: number };
  /** Items separated by colons: `x,y`; `x,y,core` or `x,y,first-last`; `x,y,link`. */
  downChips?: string;
  downCores?: string;
  downLinks?: string;
  /** Where each list was written, for messages; its flag by default. */
  downPlaces?: { chips?: string; cores?: string; links?: string };
  /** Upper limits for every chip. */
  maxSdramBytes?: number;
  maxCores?: number;
  /** Refuses a dead part that is not on the machine. Otherwise it is a warning, since the machine may yet grow. */
  strict?: boolean;
}

/** What sPyNNaker configuration files say. Whatever they leave unset is absent. */
export interface Config {
  machine: MachineOptions;
  timeScaleFactor?: number;
  settings: {
    spikesPerSecond?: number;
    ringBufferSigma?: number;
    incomingSpikeBufferSize?: number;
    dropLateSpikes?: boolean;
  };
  warnings: Warning[];
}
