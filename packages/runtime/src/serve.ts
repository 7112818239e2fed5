import { once } from "node:events";
import { type Call, failureOf, invoke, type Reply, type ServiceStart, type Task } from "./protocol.ts";

/** The default export of a module that `startWorkers` is given. */
export interface WorkerEntry<Service, Job, Notice> {
  (task: Task<Job>): Promise<void>;
  create(start: ServiceStart<Job, Notice>): Service;
}

/** Each worker creates one service, and answers calls of its methods, which are not async, until its port closes. */
export function serve<Service, Job, Notice>(
  create: (start: ServiceStart<Job, Notice>) => Service,
): WorkerEntry<Service, Job, Notice> {
  async function work({ port, ...start }: Task<Job>): Promise<void> {
    const post = (reply: Reply<Notice>): void => port.postMessage(reply);
    const answer = (compute: () => unknown): void => {
      try {
        post({ result: compute() });
      } catch (error) {
        post({ failure: failureOf(error) });
      }
    };

    answer(() => {
      const service = create({ ...start, notify: (notice) => post({ notice }) });
      port.on("message", (call: Call) => answer(() => invoke(service, call)));
    });
    await once(port, "close");
  }
  return Object.assign(work, { create });
}
