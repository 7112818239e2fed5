import type { MessagePort } from "node:worker_threads";
import { FitError, InputError } from "@vspin/base";
import type { Engine } from "../engine/engine.ts";
import type { Job, Notice } from "../engine/setup.ts";

/** A worker's one task, which lasts until the board is closed. */
export interface Task {
  job: Job;
  thread: number;
  port: MessagePort;
  input?: MessagePort;
}

export type Method = keyof Engine;

export interface Call {
  method: Method;
  args: unknown[];
}

/** Loading, and then each call, gets one `result` or `failure`, in order. */
export type Reply = { result: unknown } | { failure: Failure } | Notice;

/** An error on its way between threads, which would otherwise lose its class. */
export interface Failure {
  name: string;
  message: string;
  stack?: string;
  place?: string;
  problem?: string;
}

export function failureOf(thrown: unknown): Failure {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack } = error;
  return error instanceof InputError
    ? { name, message, place: error.place, problem: error.problem }
    : { name, message, stack };
}

export function errorOf({ name, message, stack, place, problem }: Failure): Error {
  if (place !== undefined && problem !== undefined) return new InputError(place, problem);
  if (name === "FitError") return new FitError(message);
  return Object.assign(new Error(message), { stack });
}
