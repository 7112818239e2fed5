import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { abortBarrier } from "./barrier.ts";
import { type Call, errorOf, invoke, type Reply, type ServiceStart, type Task } from "./protocol.ts";

type Arguments<Method> = Method extends (...args: infer Given) => unknown ? Given : never;
type Result<Method> = Method extends (...args: never) => infer Returned ? Returned : never;

/** One service on each thread, wherever the threads are. */
export interface Workers<Service> {
  /** Makes the same call on every thread, and gives their results by thread. Calls run in the order they were made. */
  call<Name extends keyof Service & string>(
    method: Name,
    ...args: Arguments<Service[Name]>
  ): Promise<Result<Service[Name]>[]>;
  close(): Promise<void>;
}

interface WorkerOptions<Service, Job, Notice> {
  /** The path of a module whose default export comes from `serve`. */
  entry: string;
  /** With 0, one service runs on the calling thread. */
  threads: number;
  /** Copied to every worker, but for its shared memory. */
  job: Job;
  notify?(notice: Notice): void;
  /** Handed to thread 0. */
  input?: MessagePort;
  /** The memory of the threads' `Barrier`, which is broken when one of them fails. */
  barrier?: SharedArrayBuffer;
  /** With 0 threads: makes the service in place of the entry, so that it can be given what cannot be copied. */
  create?(start: ServiceStart<Job, Notice>): Service;
}

/** Resolves once every thread has made its service. */
export async function startWorkers<Service, Job = unknown, Notice = unknown>(
  options: WorkerOptions<Service, Job, Notice>,
): Promise<Workers<Service>> {
  const { entry, threads } = options;
  if (threads === 0) return onCallingThread(options);
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename: entry,
    minThreads: threads,
    maxThreads: threads,
    atomics: "disabled",
  });
  const workers = new PooledWorkers(pool, options);
  try {
    await workers.started;
  } catch (error) {
    await workers.close();
    throw error;
  }
  return workers;
}

async function onCallingThread<Service, Job, Notice>(
  options: WorkerOptions<Service, Job, Notice>,
): Promise<Workers<Service>> {
  const { entry, job, input, notify = () => undefined } = options;
  const create = options.create ?? (await import(pathToFileURL(entry).href)).default.create;
  const service: Service = create({ job, thread: 0, notify, input });
  return {
    async call(method, ...args) {
      // Lets signals and sockets be heard between calls.
      await setImmediate();
      return [invoke(service, { method, args }) as never];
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

/** One service per piscina worker. When one fails or dies, every call fails and no thread is left waiting. */
class PooledWorkers<Service, Job, Notice> implements Workers<Service> {
  readonly started: Promise<unknown>;
  private readonly pool: Piscina;
  private readonly options: WorkerOptions<Service, Job, Notice>;
  private readonly members: { port: MessagePort; waiters: Waiter[] }[] = [];
  private failure: Error | undefined;

  constructor(pool: Piscina, options: WorkerOptions<Service, Job, Notice>) {
    this.pool = pool;
    this.options = options;
    pool.on("error", (error) => this.died(error));
    for (let thread = 0; thread < options.threads; thread++)
      this.start(thread, thread === 0 ? options.input : undefined);
    this.started = this.replies();
  }

  private start(thread: number, input?: MessagePort): void {
    const { port1: port, port2 } = new MessageChannel();
    const waiters: Waiter[] = [];
    this.members.push({ port, waiters });
    port.on("message", (reply: Reply<Notice>) => {
      try {
        if ("result" in reply) waiters.shift()?.resolve(reply.result);
        else if ("failure" in reply) this.fail(errorOf(reply.failure));
        else this.options.notify?.(reply.notice);
      } catch (error) {
        this.fail(error as Error);
      }
    });
    const task: Task = { job: this.options.job, thread, port: port2, input };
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
    if (this.options.barrier) abortBarrier(this.options.barrier);
    for (const { waiters } of this.members)
      for (const waiter of waiters.splice(0)) waiter.reject(this.failure);
  }

  private replies<Value>(): Promise<Value[]> {
    if (this.failure) return Promise.reject(this.failure);
    return Promise.all(
      this.members.map(
        ({ waiters }) =>
          new Promise<Value>((resolve, reject) =>
            waiters.push({ resolve: resolve as Waiter["resolve"], reject }),
          ),
      ),
    );
  }

  call<Name extends keyof Service & string>(
    method: Name,
    ...args: Arguments<Service[Name]>
  ): Promise<Result<Service[Name]>[]> {
    for (const { port } of this.members) port.postMessage({ method, args } satisfies Call);
    return this.replies();
  }

  async close(): Promise<void> {
    this.fail(new Error("The board has been closed."));
    await this.pool.destroy();
    for (const { port } of this.members) port.close();
  }
}
