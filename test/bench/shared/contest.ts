import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildNetwork, type Network, type NetworkParameters, networkToFile } from "@vspin/network";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { pythonWith } from "../../python.ts";
import { vspinJson } from "../../vspin.ts";

/** One run of one simulator. */
export interface Sample {
  buildS: number;
  loopS: number;
  /** From the command to its result. */
  wholeS: number;
  peakBytes: number;
  ratesHz: Record<string, number>;
  /** Only from vspin. */
  synapticEvents?: number;
}

interface RunDocument {
  populations: Record<string, { rate_hz: number }>;
  synaptic_events: number;
  host: { build_s: number; run_s: number; peak_rss_bytes: number };
}

export const RUNS = 5;
const PEERS = {
  brian: ["brian2==2.9.0", "numpy<2.3", "setuptools"],
  nest: ["nest-simulator==3.10.0"],
};

/** Makes one run; they are numbered from 1. */
export type Contestant = (run: number) => Sample;

/** The contestants take turns, so that a change in the computer's speed hits them alike. */
export function takeTurns(
  contestants: Record<string, Contestant>,
  runs: number = RUNS,
): Record<string, Sample[]> {
  const samples = Object.fromEntries(Object.keys(contestants).map((name): [string, Sample[]] => [name, []]));
  for (let run = 1; run <= runs; run++) {
    for (const [name, contestant] of Object.entries(contestants)) samples[name].push(contestant(run));
  }
  return samples;
}

export function ours(...args: string[]): Contestant {
  return (run) => {
    const started = performance.now();
    const { populations, host, synaptic_events } = vspinJson<RunDocument>([
      "run",
      ...args,
      "--seed",
      `${run}`,
    ]);
    return {
      buildS: host.build_s,
      loopS: host.run_s,
      wholeS: (performance.now() - started) / 1000,
      peakBytes: host.peak_rss_bytes,
      ratesHz: Object.fromEntries(
        Object.entries(populations).map(([label, { rate_hz }]) => [label, rate_hz]),
      ),
      synapticEvents: synaptic_events,
    };
  };
}

/** A folder that lasts as long as the process, with `network` in it as `network.json`. */
export function benchFolder(network?: Network): string {
  const folder = mkdtempSync(join(tmpdir(), "vspin-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  if (network) writeFileSync(join(folder, "network.json"), JSON.stringify(networkToFile(network)));
  return folder;
}

/** Runs a script of `../peers`. */
export function runPeer(peer: keyof typeof PEERS, script: string, args: string[]): Sample {
  const python = pythonWith(peer, PEERS[peer]);
  const env = { ...process.env, PEER_STARTED: `${Date.now() / 1000}` };
  const path = fileURLToPath(new URL(`../peers/${script}`, import.meta.url));
  const output = execFileSync(python, [path, ...args], {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", 2],
  });
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/** Has a script build a Brian 2 program in `folder`. Each turn runs that again; all but the loop is from its first run. */
export function brian(script: string, folder: string, args: string[]): Contestant {
  const first = runPeer("brian", script, args);
  return () => {
    execFileSync(join(folder, "main"), { cwd: folder, stdio: "ignore" });
    const loopS = Number.parseFloat(readFileSync(join(folder, "results", "last_run_info.txt"), "utf8"));
    return { ...first, loopS, wholeS: first.buildS + loopS };
  };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export function medianOf(samples: Sample[], field: Exclude<keyof Sample, "ratesHz">): number {
  return median(samples.map((sample) => sample[field] ?? Number.NaN));
}

export function printTable(rows: string[][]): void {
  for (const row of rows.toSpliced(
    1,
    0,
    rows[0].map(() => "---"),
  ))
    console.log(`| ${row.join(" | ")} |`);
  console.log();
}

/** Medians with their ranges, and how many times better each contestant is than the first. */
export function printContest(contestants: Record<string, Sample[]>): void {
  const [peer] = Object.values(contestants);
  const cell = (samples: Sample[], field: "buildS" | "loopS" | "wholeS" | "peakBytes"): string => {
    const values = samples.map((sample) => sample[field] / (field === "peakBytes" ? 1e6 : 1));
    const show = (value: number): string => value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);
    const range =
      new Set(values).size > 1 ? ` (${show(Math.min(...values))}-${show(Math.max(...values))})` : "";
    const ratio =
      samples === peer ? "" : `, ${(medianOf(peer, field) / medianOf(samples, field)).toFixed(1)}x`;
    return `${show(median(values))}${range}${ratio}`;
  };
  printTable([
    ["Simulator", "Build, s", "Loop, s", "Command to result, s", "Peak memory, MB"],
    ...Object.entries(contestants).map(([name, samples]) => [
      name,
      ...(["buildS", "loopS", "wholeS", "peakBytes"] as const).map((field) => cell(samples, field)),
    ]),
  ]);
}

/**
 * Prints each contestant's mean rate over the populations whose labels contain each of `kinds`, and throws if one is
 * further than `tolerance` from the first contestant's: a speed means nothing if the networks differ.
 */
export function checkRates(contestants: Record<string, Sample[]>, kinds: string[], tolerance: number): void {
  const rates = Object.entries(contestants).map(([name, samples]) => {
    const all = samples.flatMap(({ ratesHz }) => Object.entries(ratesHz));
    const hz = kinds.map((kind) => {
      const named = all.filter(([label]) => label.split(/[^A-Za-z0-9]/).includes(kind));
      return named.reduce((sum, [, rate]) => sum + rate, 0) / named.length;
    });
    return { name, hz };
  });
  printTable([
    ["Mean rate, Hz", ...kinds],
    ...rates.map(({ name, hz }) => [name, ...hz.map((rate) => rate.toFixed(2))]),
  ]);
  for (const { name, hz } of rates) {
    const stray = kinds.filter((_, kind) => !(Math.abs(hz[kind] / rates[0].hz[kind] - 1) <= tolerance));
    if (stray.length > 0)
      throw new Error(`${name} is over ${100 * tolerance}% from ${rates[0].name} in ${stray}.`);
  }
}

export async function builtIn(name: string, parameters: NetworkParameters = {}): Promise<Network> {
  const entry = BUILT_IN_NETWORKS.get(name);
  if (!entry) throw new Error(`No network is called ${name}.`);
  return buildNetwork((await entry.load()).default, parameters);
}
