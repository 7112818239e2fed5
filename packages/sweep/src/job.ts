import type { JobOptions, Row } from "./types.ts";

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

/** Starts the error of a run that failed through no fault of its own. A resumed sweep makes such a run again. */
export const HOST_FAULT = "vspin failed: ";

/** How often a run that meets a fault of its host is tried. */
export const ATTEMPTS = 3;

/** The `cause` of the error with which a thread says that the run file could not be written. */
export const UNWRITABLE = "unwritable";

/** By name, since a user's module may load its own copy of the classes. Trying such a run again cannot help. */
export function isUsersError(error: unknown): error is Error {
  return error instanceof Error && (error.name === "InputError" || error.name === "FitError");
}
