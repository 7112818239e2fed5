import { Backend } from "./backend.ts";
import { createFrameWriter, readFrames } from "./frames.ts";
import { abandoned, replyTo } from "./parent.ts";
import { describeCell, wire } from "./questions.ts";

/** `packages/pynn/src/vspin_pynn/link.py` is the other end, and the only sender. */
interface Request {
  id: number;
  op: keyof ReturnType<typeof operations>;
}

interface LiveInput {
  population: number;
  neurons: Uint32Array;
}

function operations(backend: Backend) {
  return {
    cell: describeCell,
    check: backend.check.bind(backend),
    wire,
    setup: backend.setup.bind(backend),
    machine: backend.machine.bind(backend),
    load: backend.load.bind(backend),
    announce: ({ ms }: { ms: number }) => backend.network.announce(ms),
    step: ({ step }: { step: { op: string } }) => backend.network.step(step),
    connections: ({ label }: { label: string }) => backend.network.connections(label),
    state: ({ population, name }: { population: number; name: string }) =>
      backend.network.state(population, name),
    inject: ({ population, neurons }: LiveInput) => backend.network.simulation.inject(population, neurons),
    rates({ population, neurons, rates }: LiveInput & { rates: Float64Array }) {
      for (const [at, hz] of rates.entries()) backend.network.simulation.setRate(population, neurons[at], hz);
    },
    stop: backend.stop.bind(backend),
    end: backend.end.bind(backend),
  };
}

/** Answers requests until Python leaves. A request does not wait for the one before: `stop` must reach a run. */
export async function serve(): Promise<never> {
  // Ctrl-C reaches Python too, which asks for the stop.
  process.on("SIGINT", () => {});
  const send = createFrameWriter(process.stdout);
  const backend = new Backend(send);
  const known = operations(backend);

  async function answer(request: Request): Promise<void> {
    await send(await replyTo(request.id, () => known[request.op](request as never)));
  }

  async function listen(): Promise<void> {
    for await (const request of readFrames(process.stdin)) void answer(request as Request);
  }

  await Promise.race([listen(), abandoned()]);
  // If Python has gone without a word, what has run is still saved.
  await backend.end().catch((error) => process.stderr.write(`error: ${error.message}\n`));
  process.exit();
}
