import type { MessagePort } from "node:worker_threads";
import { FitError, InputError } from "@vspin/base";

/** What the service of one thread is made from. */
export interface ServiceStart<Job, Notice> {
  job: Job;
  thread: number;
  /** Tells the calling thread something that it has not asked for. */
  notify(notice: Notice): void;
  /** Given to thread 0 alone, which can read it in the middle of a call. */
  input?: MessagePort;
}

/** A worker's one task, which lasts until the workers are closed. */
export interface Task<Job = unknown> extends Omit<ServiceStart<Job, never>, "notify"> {
  port: MessagePort;
}

export interface Call {
  method: string;
  args: unknown[];
}

export function invoke(service: unknown, { method, args }: Call): unknown {
  return (service as Record<string, (...args: unknown[]) => unknown>)[method](...args);
}

/** Starting, and then each call, gets one `result` or `failure`, in order. */
export type Reply<Notice> = { result: unknown } | { failure: Failure } | { notice: Notice };

/** An error on its way between threads, which would otherwise lose its class. */
interface Failure {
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
