/** Usage: npm run differential -- [--seed N] [--networks N] [--threads N]. Exits 1 if the engines differ on any network. */
import { randomInt } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { checkBatch } from "./check.ts";

/** About 130 cores, so that the toolchain's start is a small part of the time. */
const BATCH = 20;

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: String(randomInt(1e9)) },
    networks: { type: "string", default: "300" },
    threads: { type: "string" },
  },
});
const [first, networks] = [values.seed, values.networks].map(Number);
if (!Number.isSafeInteger(first) || !Number.isSafeInteger(networks) || first < 0 || networks < 1)
  throw new Error("--seed takes a whole number from 0, and --networks one from 1.");

const total = { networks: 0, spikes: 0, samples: 0, weights: 0 };
for (let done = 0, seed = first; done < networks; done += BATCH, seed++) {
  const numbers = [...Array(Math.min(BATCH, networks - done)).keys()];
  const folder = mkdtempSync(join(tmpdir(), "vspin-differential-"));
  const { equal, text } = await checkBatch(
    seed,
    numbers,
    folder,
    values.threads ? ["--threads", values.threads] : [],
  );
  rmSync(folder, { recursive: true, force: true });
  console.log(`Seed ${seed}, ${numbers.length} networks. ${text}`);
  if (!equal) {
    console.log(
      `To run one alone: vspin pynn --engine both --weights test/differential/batch.py ${seed} NUMBER`,
    );
    process.exitCode = 1;
    continue;
  }
  total.networks += numbers.length;
  for (const what of ["spikes", "samples", "weights"] as const) total[what] += equal[what];
}
const { spikes, samples, weights } = total;
console.log(
  `From seed ${first}, ${total.networks} of ${networks} networks are in batches that agree: ${spikes} spikes, ${samples} samples, ${weights} weights.`,
);
