/**
 * Usage: npm run differential:rewiring -- [--seed N]. Compares the counts of rewiring.py on the two engines. Exits 1 if
 * any differs, or if those of formations and eliminations do not when the fast engine makes 30% more attempts.
 */
import { randomInt } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { mean } from "@vspin/api";
import { startPynn } from "../pynn/toolchain.ts";
import { ROOT } from "../vspin.ts";
import { LARGEST_T, welch } from "./welch.ts";

const SCRIPT = join(ROOT, "test", "differential", "rewiring.py");
const F_REW = { right: 10_000, wrong: 13_000 };

const { seed } = parseArgs({ options: { seed: { type: "string", default: String(randomInt(1e9)) } } }).values;

async function countsOf(engine: string, network: string, fRew: number): Promise<Record<string, number>[]> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-differential-"));
  const args = ["--engine", engine, "--seed", seed, "--threads", "1", SCRIPT, network, seed, String(fRew)];
  const { status, stdout, stderr } = await startPynn(args, folder).outcome;
  rmSync(folder, { recursive: true, force: true });
  if (status !== 0) throw new Error(`${args.join(" ")} exited ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

console.log(`Means over 20 seeds from ${seed}. Welch's t must stay below ${LARGEST_T}.`);
for (const network of ["static", "learning", "modulated"]) {
  const runs = [
    await countsOf("arm", network, F_REW.right),
    await countsOf("fast", network, F_REW.right),
    await countsOf("fast", network, F_REW.wrong),
  ];
  for (const name of Object.keys(runs[0][0])) {
    const [binaries, right, wrong] = runs.map((run) => run.map((counts) => counts[name]));
    const [t, wrongT] = [right, wrong].map((counts) => welch(binaries, counts));
    const mustNotice = name === "formations" || name === "eliminations";
    const passes = t < LARGEST_T && (!mustNotice || wrongT > LARGEST_T);
    if (!passes) process.exitCode = 1;
    console.log(
      `${passes ? "ok    " : "FAILED"} ${network}, ${name}: ${mean(binaries).toFixed(1)} on the ARM engine and ` +
        `${mean(right).toFixed(1)} on the fast one, t = ${t.toFixed(2)}; at the wrong rate, t = ${wrongT.toFixed(2)}`,
    );
  }
}
