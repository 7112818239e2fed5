import { once } from "node:events";
import { Engine } from "../engine/engine.ts";
import { type Call, failureOf, type Reply, type Task } from "./protocol.ts";

/** Loads one thread's share of a board, and answers calls on it until its port closes. */
export default async function serve({ job, thread, port, input }: Task): Promise<void> {
  const post = (reply: Reply): void => port.postMessage(reply);
  const answer = (work: () => unknown): void => {
    try {
      post({ result: work() });
    } catch (error) {
      post({ failure: failureOf(error) });
    }
  };

  answer(() => {
    const engine = new Engine(job, { thread, input, kernelCache: new Map(), notify: post });
    port.on("message", ({ method, args }: Call) => answer(() => Reflect.apply(engine[method], engine, args)));
  });
  await once(port, "close");
}
