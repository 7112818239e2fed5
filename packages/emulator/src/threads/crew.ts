import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { Engine, type EngineOptions } from "../engine/engine.ts";
import type { Job, Notice } from "../engine/setup.ts";
import { abortBarrier } from "./barrier.ts";
import { type Call, errorOf, type Method, type Reply, type Task } from "./protocol.ts";

/** The engines of one board, wherever they run. */
export interface Crew {
  /** Makes the same call on every engine. Calls run in the order they were made. */
  call<Name extends Method>(
    method: Name,
    ...args: Parameters<Engine[Name]>
  ): Promise<ReturnType<Engine[Name]>[]>;
  close(): Promise<void>;
}

/** One engine on the calling thread. */
export function inlineCrew(job: Job, options: Omit<EngineOptions, "thread">): Crew {
  const engine = new Engine(job, { ...options, thread: 0 });
  return {
    async call(method, ...args) {
      // Lets signals and sockets be heard between stretches.
      await setImmediate();
      return [Reflect.apply(engine[method], engine, args)];
    },
    async close() {
      // It holds nothing but memory.
    },
  };
}

interface Waiter {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** One engine per piscina worker. When one fails or dies, every call fails and no thread is left waiting. */
class WorkerCrew implements Crew {
  readonly loaded: Promise<unknown>;
  private readonly job: Job;
  private readonly pool: Piscina;
  private readonly notify: (notice: Notice) => void;
  private readonly members: { port: MessagePort; waiters: Waiter[] }[] = [];
  private failure: Error | undefined;

  constructor(job: Job, pool: Piscina, notify: (notice: Notice) => void, input?: MessagePort) {
    this.job = job;
    this.pool = pool;
    this.notify = notify;
    pool.on("error", (error) => this.died(error));
    for (let thread = 0; thread < job.threads; thread++) this.start(thread, thread === 0 ? input : undefined);
    this.loaded = this.replies();
  }

  private start(thread: number, input?: MessagePort): void {
    const { port1: port, port2 } = new MessageChannel();
    const waiters: Waiter[] = [];
    this.members.push({ port, waiters });
    port.on("message", (reply: Reply) => {
      try {
        if ("result" in reply) waiters.shift()?.resolve(reply.result);
        else if ("failure" in reply) this.fail(errorOf(reply.failure));
        else this.notify(reply);
      } catch (error) {
        this.fail(error as Error);
      }
    });
    const task: Task = { job: this.job, thread, port: port2, input };
    const transferList = (input ? [port2, input] : [port2]) as never;
    this.pool.run(task, { transferList }).then(
      () => this.died(new Error("it ended early")),
      (error) => this.died(error),
    );
  }

  private died(cause: Error): void {
    this.fail(new Error(`A worker thread died (${cause.message}), so the run has ended.`, { cause }));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    if (this.job.exchange) abortBarrier(this.job.exchange);
    for (const { waiters } of this.members)
      for (const waiter of waiters.splice(0)) waiter.reject(this.failure);
  }

  private replies<Result>(): Promise<Result[]> {
    if (this.failure) return Promise.reject(this.failure);
    return Promise.all(
      this.members.map(
        ({ waiters }) =>
          new Promise<Result>((resolve, reject) =>
            waiters.push({ resolve: resolve as Waiter["resolve"], reject }),
          ),
      ),
    );
  }

  call<Name extends Method>(
    method: Name,
    ...args: Parameters<Engine[Name]>
  ): Promise<ReturnType<Engine[Name]>[]> {
    for (const { port } of this.members) port.postMessage({ method, args } satisfies Call);
    return this.replies();
  }

  async close(): Promise<void> {
    this.fail(new Error("The board has been closed."));
    await this.pool.destroy();
    for (const { port } of this.members) port.close();
  }
}

export async function workerCrew(
  job: Job,
  { notify, input }: Pick<EngineOptions, "notify" | "input">,
  // Resolved through the package, so that it is the built file even when this one is run as source.
  filename: string = createRequire(import.meta.url).resolve("@vspin/emulator/worker"),
): Promise<Crew> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename,
    minThreads: job.threads,
    maxThreads: job.threads,
    atomics: "disabled",
  });
  const crew = new WorkerCrew(job, pool, notify, input);
  try {
    await crew.loaded;
  } catch (error) {
    await crew.close();
    throw error;
  }
  return crew;
}
