import { join } from "node:path";
import { startPynn } from "../pynn/toolchain.ts";
import { ROOT } from "../vspin.ts";

const SCRIPT = join(ROOT, "test", "differential", "batch.py");
const AGREED = /^The engines agree, bit for bit: ([\d,]+) spikes?, ([\d,]+) samples?, ([\d,]+) weights?\.$/m;

export interface Checked {
  /** What was compared, if all of it was equal. */
  equal?: { spikes: number; samples: number; weights: number };
  /** The schedule and the verdict, or how the script failed. */
  text: string;
}

/** Runs the random networks with these numbers on both engines, in one simulation. `folder` takes the toolchain's reports. */
export async function checkBatch(
  seed: number,
  numbers: number[],
  folder: string,
  flags: string[] = [],
): Promise<Checked> {
  const script = [SCRIPT, ...[seed, ...numbers].map(String)];
  const both = ["--engine", "both", "--weights", "--seed", "1", ...flags];
  const { status, stdout, stderr } = await startPynn([...both, ...script], folder).outcome;
  const lines = stderr.trimEnd().split("\n");
  const errors =
    status === 0 ? [] : lines.filter((line) => /error:|Error|Exception|ERROR/.test(line)).slice(0, 12);
  const text = [stdout.split("\n")[0], ...errors, lines.at(-1)].join("\n");
  const agreed = status === 0 ? AGREED.exec(stderr) : null;
  if (!agreed) return { text };
  const [spikes, samples, weights] = agreed.slice(1).map((count) => Number(count.replaceAll(",", "")));
  return { equal: { spikes, samples, weights }, text };
}
