import { Backend } from "./backend.ts";
import { createFrameWriter, readFrames } from "./frames.ts";
import { describeCell, wire } from "./questions.ts";

const WATCH_MS = 500;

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
    inject: ({ population, neurons }: LiveInput) => backend.network.simulation.inject(population, neurons),
    rates({ population, neurons, rates }: LiveInput & { rates: Float64Array }) {
      for (const [at, hz] of rates.entries()) backend.network.simulation.setRate(population, neurons[at], hz);
    },
    stop: backend.stop.bind(backend),
    end: backend.end.bind(backend),
  };
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Resolves when Python has gone though its forked children hold the pipe open. If the `vspin pynn` that
 * started Python is killed, Python is ended from here.
 */
function abandoned(): Promise<void> {
  const python = process.ppid;
  const { launcher } = JSON.parse(process.env.VSPIN_PYNN_LAUNCH ?? "{}");
  return new Promise((resolve) => {
    setInterval(() => {
      if (process.ppid !== python || !isAlive(python)) resolve();
      else if (launcher !== undefined && !isAlive(launcher)) process.kill(python);
    }, WATCH_MS);
  });
}

/** Answers requests until Python leaves. A request does not wait for the one before: `stop` must reach a run. */
export async function serve(): Promise<never> {
  // Ctrl-C reaches Python too, which asks for the stop.
  process.on("SIGINT", () => {});
  const send = createFrameWriter(process.stdout);
  const backend = new Backend(send);
  const known = operations(backend);

  async function answer(request: Request): Promise<void> {
    try {
      await send({ id: request.id, result: (await known[request.op](request as never)) ?? null });
    } catch (error) {
      const { name, message, stack } = error as Error;
      const ours = name !== "InputError" && name !== "FitError";
      await send({ id: request.id, error: name, message: ours ? `vspin failed: ${stack}` : message });
    }
  }

  async function listen(): Promise<void> {
    for await (const request of readFrames(process.stdin)) void answer(request as Request);
  }

  await Promise.race([listen(), abandoned()]);
  // If Python has gone without a word, what has run is still saved.
  await backend.end().catch((error) => process.stderr.write(`error: ${error.message}\n`));
  process.exit();
}
