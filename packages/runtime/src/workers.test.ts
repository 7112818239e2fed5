import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel } from "node:worker_threads";
import { InputError } from "@vspin/base";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../test/scratch.ts";
import { Barrier, barrierBytes } from "./barrier.ts";
import { startWorkers } from "./workers.ts";

const built = (name) => JSON.stringify(pathToFileURL(createRequire(import.meta.url).resolve(name)));

const SERVICE = `
  import { receiveMessageOnPort } from "node:worker_threads";
  import { InputError } from ${built("@vspin/base")};
  import { Barrier, serve } from ${built("@vspin/runtime")};
  export default serve(({ job, thread, notify, input }) => {
    if (job.refuses) throw new InputError("job", "refused.");
    let total = job.first + thread;
    return {
      add: (n) => (total += n),
      say: (text) => notify(text + thread),
      listen: () => input && receiveMessageOnPort(input).message,
      meet(dying) {
        if (thread === dying) process.exit(1);
        const barrier = new Barrier(job.barrier, thread, 2);
        barrier.arrive();
        barrier.wait();
      },
    };
  });`;

const entry = scratchFolder().write("service.mjs", SERVICE);

async function start(options) {
  const workers = await startWorkers({ entry, job: { first: 10 }, ...options });
  onTestFinished(() => workers.close());
  return workers;
}

describe.each([
  { threads: 0, each: [0] },
  { threads: 2, each: [0, 1] },
])("with $threads threads", ({ threads, each }) => {
  test("every service keeps its state, and answers in the order of the calls", async () => {
    const workers = await start({ threads });
    expect(await Promise.all([workers.call("add", 1), workers.call("add", 100)])).toEqual([
      each.map((thread) => 11 + thread),
      each.map((thread) => 111 + thread),
    ]);
  });

  test("notices come before the result of their call, and input reaches the first thread alone", async () => {
    const notices = [];
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    const workers = await start({ threads, notify: (notice) => notices.push(notice), input: port2 });
    await workers.call("say", "from ");
    expect(notices.sort()).toEqual(each.map((thread) => `from ${thread}`));
    port1.postMessage("sent");
    expect(await workers.call("listen")).toEqual(each.map((thread) => (thread === 0 ? "sent" : undefined)));
  });

  test("bad input found while starting comes back as bad input", async () => {
    await expect(start({ threads, job: { refuses: true } })).rejects.toBeInstanceOf(InputError);
  });
});

test("a worker that dies fails every call, and breaks the barrier at which another waits", async () => {
  const barrier = new SharedArrayBuffer(barrierBytes(2));
  const workers = await start({ threads: 2, job: { barrier }, barrier });
  await expect(workers.call("meet", 1)).rejects.toThrow(/worker thread died/);
  await expect(workers.call("add", 1)).rejects.toThrow(/worker thread died/);
  const survivor = new Barrier(barrier, 0, 2);
  survivor.arrive();
  expect(() => survivor.wait()).toThrow(/Another thread/);
});
