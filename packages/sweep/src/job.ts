import type { RunOptions } from "@vspin/simulator";
import type { Row } from "./types.ts";

/** The options of a run that can change its result. */
export type JobOptions = Pick<
  RunOptions,
  | "machine"
  | "boards"
  | "downChips"
  | "downCores"
  | "downLinks"
  | "config"
  | "toolchain"
  | "neuronsPerCore"
  | "placer"
  | "timeScale"
  | "time"
  | "arithmetic"
  | "timing"
  | "weights"
>;

/** One run, as data. */
export interface Job {
  /** A network file's JSON. */
  network: string;
  seed: number;
  options: JobOptions;
}

/** A run's figures by column and the codes of its warnings, or why there are none. */
export type Outcome = { figures: Row; warnings: string[] } | { error: string };

/** A job that a sweep is waiting for. */
export interface Task {
  /** The same whenever this sweep asks for this run. */
  id: string;
  job: Job;
  /** Where its run file is to be kept. */
  runFile?: string;
  /** Called at most once, after any run file is in place. */
  finish(outcome: Outcome): void;
}

/** By name, since a user's module may load its own copy of the classes. Trying such a run again cannot help. */
export function isUsersError(error: unknown): error is Error {
  return error instanceof Error && (error.name === "InputError" || error.name === "FitError");
}
