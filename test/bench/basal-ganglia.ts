import { join } from "node:path";
import {
  benchFolder,
  brian,
  builtIn,
  type Contestant,
  checkRates,
  medianOf,
  ours,
  printContest,
  takeTurns,
} from "./shared/contest.ts";

const TICKS = 100_000;
const NEURONS = 8043;

/** Three channels for 10 s, beside Brian 2 on one thread. */
export default async function (): Promise<void> {
  const network = await builtIn("basal-ganglia");
  const peer = (style: string): Contestant => {
    const folder = benchFolder(network);
    return brian("brian_basal_ganglia.py", folder, [join(folder, "network.json"), folder, style]);
  };
  const vspin = (arithmetic: string, threads: number, backend = "auto"): Contestant =>
    ours("basal-ganglia", "--arithmetic", arithmetic, "--threads", `${threads}`, "--backend", backend);
  const contestants = takeTurns({
    "Brian 2": peer("separate"),
    "vspin, s16.15, one thread": vspin("s16.15", 1),
    "vspin, s16.15, two threads": vspin("s16.15", 2),
    "vspin, float32, one thread": vspin("float32", 1),
    "vspin, s16.15, one thread, WebAssembly alone": vspin("s16.15", 1, "wasm"),
    "Brian 2, merged by hand into one group": peer("merged"),
  });
  printContest(contestants);
  for (const [name, samples] of Object.entries(contestants)) {
    const ns = (1e9 * medianOf(samples, "loopS")) / (TICKS * NEURONS);
    console.log(`${name}: ${ns.toFixed(2)} ns of loop per neuron update`);
  }
  console.log();
  // Every run draws its own wiring and input. D1 follows the few input trains, so it varies too much to judge.
  checkRates(contestants, ["STN", "GPe", "SNr"], 0.1);
}
