import type { Warning } from "@vspin/base";
import type { NetworkParameters } from "@vspin/network";
import type { RunOptions } from "@vspin/simulator";

/** Values for a network's parameters and fields, by name. */
export type Point = NetworkParameters;

/** The options of a run that can change its result, and its back end. */
export type JobOptions = Pick<
  RunOptions,
  | "machine"
  | "boards"
  | "downChips"
  | "downCores"
  | "downLinks"
  | "config"
  | "toolchain"
  | "quirks"
  | "neuronsPerCore"
  | "placer"
  | "timeScale"
  | "time"
  | "backend"
  | "arithmetic"
  | "timing"
  | "weights"
>;

/** All that decides a sweep's table. */
export interface Sweep {
  /** A network file, a module or a built-in name. */
  network: string;
  /** The same in every run. */
  fixed?: Point;
  /** Each is combined with every point of the grid. */
  points?: Point[];
  /** A name and its values, per axis. The last axis changes fastest. */
  grid?: [string, Point[string][]][];
  /** The first seed. If absent, that of the table that is being resumed, or else a drawn one. */
  seed?: number;
  /** Every point is run with this many seeds, counted up from the first. */
  seeds?: number;
  options?: JobOptions;
}

/** Where and how a sweep is carried out. */
export interface SweepOptions {
  /** The table: a `.csv` or `.jsonl` file. */
  out: string;
  /** A folder for the run files. */
  keepRuns?: string;
  /** Local worker threads; by default one per CPU. */
  threads?: number;
  /** The URL of a Redis server, whose workers then make the runs. */
  queue?: string;
  /** Makes only the runs whose number leaves `index` when divided by `count`. */
  shard?: { index: number; count: number };
  retryFailed?: boolean;
  /** Stops the sweep. The table keeps what is finished. */
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
  /** Told of what holds the sweep up, such as a queue without workers. */
  onNotice?: (message: string) => void;
}

/** Null where a run has no such figure. */
export type Cell = number | string | boolean | null;
export type Row = Record<string, Cell>;

/** A row per run, in order of `run`. A plain value. */
export interface SweepTable {
  columns: string[];
  /** The columns that were varied. */
  parameters: string[];
  rows: Row[];
}

export interface SweepResult {
  table: SweepTable;
  /** The rows that were made now, and those that are still to be made. */
  made: number;
  missing: number;
  failed: number;
  warnings: Warning[];
}

export interface WorkerOptions {
  /** Runs at a time; by default one per CPU. */
  threads?: number;
  signal: AbortSignal;
  onNotice: (message: string) => void;
}
