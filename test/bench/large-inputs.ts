// Lists, recordings and sweeps at their usual size and at ten times that. LARGE_CASES picks cases by a pattern.
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { aedat } from "../recordings.ts";
import { benchFolder, printTable } from "./shared/contest.ts";
import { type Cost, costOf } from "./shared/cost.ts";

const MOST_GROWTH = 12;
const BATCH = 100_000;

interface Case {
  name: string;
  /** The usual size. */
  size: number;
  mostMb?: number;
  /** Writes the input, and returns the command. */
  prepare(size: number): string[];
}

const folder = benchFolder();
const pathOf = (name: string) => join(folder, name);
const cells = (label: string, size: number, more = {}) => ({
  label,
  size,
  cell_type: "IF_curr_exp",
  ...more,
});

function networkFile(network: object): string {
  writeFileSync(pathOf("network.json"), JSON.stringify({ timestep_ms: 1, ...network }));
  return pathOf("network.json");
}

function measure(args: string[]): Cost {
  const cost = costOf(args, folder);
  if (cost.status !== 0) throw new Error(`vspin ${args.join(" ")} exited ${cost.status}:\n${cost.stderr}`);
  return cost;
}

function inBatches<Item>(count: number, item: (index: number) => Item, write: (items: Item[]) => void): void {
  for (let first = 0; first < count; first += BATCH)
    write(Array.from({ length: BATCH }, (_, i) => item(first + i)));
}

function list(connections: number): string {
  const file = pathOf("list.csv");
  writeFileSync(file, "pre,post,weight,delay\n");
  inBatches(
    connections,
    (i) =>
      `${Math.floor(i / 500)},${(i * 7919) % 20_000},${(((i * 31) % 997) + 1) / 10_000},${1 + (i % 13)}\n`,
    (rows) => appendFileSync(file, rows.join("")),
  );
  return networkFile({
    populations: [cells("a", 20_000), cells("b", 20_000)],
    projections: [{ pre: "a", post: "b", connector: { type: "FromFileConnector", file } }],
  });
}

function camera(events: number): string {
  const retina = pathOf("camera.aedat");
  writeFileSync(retina, "#!AER-DAT2.0\r\n");
  inBatches(
    events,
    (i) => [10 * i, (i * 37) % 128, Math.floor(i / 128) % 128, i % 2],
    (batch) => appendFileSync(retina, aedat("", batch)),
  );
  const parameters = { spike_times: { retina } };
  return networkFile({
    populations: [{ label: "eye", size: 128 * 128, cell_type: "SpikeSourceArray", parameters }],
  });
}

function sampled(samples: number): string {
  const initial_values = { v: { distribution: "uniform", low: -65, high: -50 } };
  return networkFile({
    populations: [cells("cells", 2000, { parameters: { i_offset: 1 }, initial_values })],
    record: [{ population: "cells", variables: ["v"] }],
    steps: [{ op: "run", ms: samples / 2000 }],
  });
}

/** Each cell fires in every other step. */
function firing(spikes: number): string {
  return networkFile({
    populations: [cells("cells", 2000, { parameters: { i_offset: 50, tau_refrac: 1 } })],
    steps: [{ op: "run", ms: spikes / 1000 }],
  });
}

const savedRuns = new Set<number>();

function saved(samples: number): string {
  const file = pathOf(`${samples}.vspin`);
  if (!savedRuns.has(samples)) measure(["run", sampled(samples), "--seed", "1", "--out", file]);
  savedRuns.add(samples);
  return file;
}

function sweep(points: number): string[] {
  const [out, vary] = [
    pathOf("table.csv"),
    `populations.cells.initial_values.v=-65:-55.000001:${10 / points}`,
  ];
  rmSync(out, { force: true });
  const network = networkFile({ populations: [cells("cells", 4, { parameters: { i_offset: 1 } })] });
  return ["sweep", network, "--vary", vary, "--time", "20", "--seed", "1", "--out", out];
}

const brief = ["--time", "10", "--seed", "1"];
const page = pathOf("report.html");
const CASES: Case[] = [
  { name: "run, connections in a list", size: 1e6, mostMb: 700, prepare: (n) => ["run", list(n), ...brief] },
  {
    name: "run --out, connections in a list",
    size: 1e6,
    prepare: (n) => ["run", list(n), ...brief, "--out", devNull],
  },
  { name: "run, camera events", size: 5e6, prepare: (n) => ["run", camera(n), ...brief] },
  { name: "export as JSON, samples", size: 1e7, mostMb: 500, prepare: (n) => ["export", saved(n)] },
  {
    name: "export as CSV, samples",
    size: 1e7,
    mostMb: 500,
    prepare: (n) => ["export", saved(n), "--format", "csv"],
  },
  { name: "report, samples", size: 1e7, mostMb: 500, prepare: (n) => ["report", saved(n), "--out", page] },
  {
    name: "run --report, samples",
    size: 1e7,
    mostMb: 500,
    prepare: (n) => ["run", sampled(n), "--report", page],
  },
  {
    name: "compare --report, spikes",
    size: 1e7,
    mostMb: 500,
    prepare: (n) => ["compare", firing(n), "--report", page],
  },
  { name: "sweep, points", size: 1000, prepare: sweep },
];

export default async function (): Promise<void> {
  const wanted = new RegExp(process.env.LARGE_CASES ?? "");
  const rows = [["Command and size", "Large size", "CPU, s", "Growth of CPU", "Growth of time", "Peak, MB"]];
  const missed: string[] = [];
  for (const { name, size, mostMb = Infinity, prepare } of CASES.filter((one) => wanted.test(one.name))) {
    const [usual, large] = [size, 10 * size].map((n) => measure(prepare(n)));
    const [cpuGrowth, growth] = [large.cpuS / usual.cpuS, large.seconds / usual.seconds];
    const figures = [large.cpuS, cpuGrowth, growth].map((figure) => figure.toFixed(1));
    rows.push([name, (10 * size).toLocaleString("en"), ...figures, large.mb.toFixed(0)]);
    if (Math.max(cpuGrowth, growth) > MOST_GROWTH)
      missed.push(`${name}: time grows over ${MOST_GROWTH} times`);
    if (large.mb > mostMb) missed.push(`${name}: over ${mostMb} MB`);
  }
  printTable(rows);
  if (missed.length > 0) throw new Error(missed.join("\n"));
}
