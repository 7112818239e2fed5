import { join } from "node:path";
import {
  benchFolder,
  builtIn,
  checkRates,
  median,
  medianOf,
  ours,
  printContest,
  runPeer,
} from "./shared/contest.ts";

const THREADS = 2;
const TICKS = 10_000;
const LONG_S = 10;

/** How fast one thread copies a block far larger than the caches, counting bytes read and written. */
function memoryBytesPerS(): number {
  const [from, to] = [1, 2].map((byte) => new Uint8Array(2 ** 28).fill(byte));
  const rates = Array.from({ length: 5 }, () => {
    const started = performance.now();
    to.set(from);
    return (2 * from.length) / ((performance.now() - started) / 1000);
  });
  return median(rates);
}

/** The full microcircuit with DC drive for 1 s, beside NEST, which needs 15 GB for it. */
export default async function (): Promise<void> {
  const network = await builtIn("microcircuit");
  // NEST takes minutes, so it runs once, between two of our three runs.
  const vspin = ours("microcircuit", "--threads", `${THREADS}`);
  const first = vspin(1);
  const nest = runPeer("nest", "nest_microcircuit.py", [
    join(benchFolder(network), "network.json"),
    `${THREADS}`,
  ]);
  const contestants = { NEST: [nest], vspin: [first, vspin(2), vspin(3)] };
  printContest(contestants);

  // A real-time factor is taken over 10 s, so that the first burst and the compiler's warming up do not decide it.
  const long = ours("microcircuit", "--threads", `${THREADS}`, "--time", `${1000 * LONG_S}`);
  const factors = [1, 2, 3].map((run) => long(run).loopS / LONG_S);
  console.log(
    `Real-time factors over ${LONG_S} s: ${factors.map((factor) => factor.toFixed(2)).join(", ")}\n`,
  );

  // With no synapses and no drive the loop is neuron updates alone; the rest of the full loop is then put down to events.
  const { simulate } = await import("@vspin/simulator");
  const populations = network.populations.map((population) =>
    population.kind === "neuron"
      ? { ...population, parameters: { ...population.parameters, i_offset: 0 } }
      : population,
  );
  const quiet = await simulate({ ...network, populations, projections: [] }, { seed: 1, threads: THREADS });
  const updatesS = quiet.record.host.runS;
  const neurons = network.populations.reduce((sum, { size }) => sum + size, 0);
  const ns = (seconds: number, count: number): string => ((1e9 * THREADS * seconds) / count).toFixed(2);
  console.log(`Per thread: ${ns(updatesS, neurons * TICKS)} ns per neuron update,`);
  console.log(
    `${ns(medianOf(contestants.vspin, "loopS") - updatesS, medianOf(contestants.vspin, "synapticEvents"))} ns per synaptic event;`,
  );
  console.log(`one thread copies memory at ${(memoryBytesPerS() / 1e9).toFixed(1)} GB/s.\n`);
  checkRates(
    contestants,
    network.populations.map(({ label }) => label),
    0.15,
  );
}
