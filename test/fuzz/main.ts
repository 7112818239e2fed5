// `npm run fuzz -- [CASES] [SEED] [PARSER]` spoils sound files, and fails unless each is read or refused as bad input.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random, streamSeed } from "@vspin/network";
import { mutated } from "./mutate.ts";
import { PARSERS, type Parser } from "./parsers.ts";

/** Processor time, which a busy host does not stretch. */
const MOST_SECONDS = 2;
const MOST_BYTES = 1e9;

const [cases = "2000", seed = "1", only = ""] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "vspin-fuzz-"));
console.error(`Should this crash or hang, its input is the newest in ${folder}.`);

function outcomeOf({ read }: Parser, path: string): "read" | "refused" | { fault: string } {
  const [cpuBefore, peakBefore] = [process.cpuUsage(), process.resourceUsage().maxRSS];
  let outcome: "read" | "refused" = "read";
  try {
    read(path);
  } catch (error) {
    if ((error as Error).name !== "InputError")
      return { fault: String((error as Error).stack).slice(0, 600) };
    outcome = "refused";
  }
  const [seconds, peak] = [process.cpuUsage(cpuBefore).user / 1e6, process.resourceUsage().maxRSS];
  if (seconds > MOST_SECONDS) return { fault: `it took ${seconds} s` };
  return peak > peakBefore && 1024 * peak > MOST_BYTES ? { fault: `it took ${peak} KiB` } : outcome;
}

let faults = 0;
for (const [title, parser] of Object.entries(PARSERS).filter(([name]) => name.includes(only))) {
  const random = new Random(streamSeed(Number(seed), title));
  const pick = () => parser.samples[Math.floor(random.uniform() * parser.samples.length)];
  const counts = { read: 0, refused: 0 };
  for (let trial = 0; trial < Number(cases); trial++) {
    const [name, bytes] = pick();
    const own = join(folder, `${title}-${trial}`);
    mkdirSync(own);
    writeFileSync(join(own, name), mutated(bytes, pick()[1], random));
    const outcome = outcomeOf(parser, join(own, name));
    if (typeof outcome === "string") {
      counts[outcome]++;
      rmSync(own, { recursive: true });
    } else {
      faults++;
      console.error(`${join(own, name)}: ${outcome.fault}`);
    }
  }
  console.log(`${title}: ${counts.read} read, ${counts.refused} refused`);
}
if (faults === 0) rmSync(folder, { recursive: true });
process.exitCode = Number(faults > 0);
