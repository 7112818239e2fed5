// `vspin map --json` from start to exit on large networks of several shapes, and the two placers' link loads.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { NetworkFile } from "@vspin/network";
import type { MapDocument } from "@vspin/profiler";
import {
  cells,
  chance,
  link,
  ONE_TO_ONE,
  poisson,
  shuffledRing,
  uniform,
} from "../../packages/mapper/src/networks.fixture.ts";
import { VSPIN } from "../vspin.ts";
import { printTable } from "./shared/contest.ts";

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** Columns of 10,000 neurons, each with its own drive, connected to itself and to the next two. */
function columns(neurons: number): NetworkFile {
  const all = Array.from({ length: neurons / 10_000 }, (_, column) => column);
  return {
    populations: all.flatMap((column) => [
      cells(`c${column}`, 10_000),
      poisson(`drive${column}`, 10_000, 10),
    ]),
    projections: all.flatMap((column) => [
      link(`drive${column}`, `c${column}`, ONE_TO_ONE),
      ...[0, 1, 2].map((ahead) =>
        link(`c${column}`, `c${(column + ahead) % all.length}`, chance(0.02), { delay: uniform(1, 50) }),
      ),
    ]),
  };
}

/** Every core sends to every other, so the SDRAM and chips needed grow with the square of the size. */
function recurrent(neurons: number): NetworkFile {
  return {
    populations: [cells("all", neurons)],
    projections: [link("all", "all", { type: "FixedNumberPreConnector", n: 100 })],
  };
}

const SHAPES = {
  columns,
  "shuffled ring": (neurons: number) => shuffledRing(neurons / 1000, 1000),
  recurrent,
};

function map(folder: string, file: NetworkFile, placer: string) {
  const path = join(folder, "network.json");
  writeFileSync(path, JSON.stringify({ timestep_ms: 1, ...file }));
  const args = ["--import", REPORT_USAGE, VSPIN, "map", path, "--placer", placer, "--json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr);
  const document: MapDocument = JSON.parse(stdout);
  return { document, cpuS: (usage.userCPUTime + usage.systemCPUTime) / 1e6, megabytes: usage.maxRSS / 1024 };
}

export default async function (): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-"));
  const cases = Object.entries(SHAPES).flatMap(([name, make]) =>
    [1e5, 1e6].map((size) => ({ name, file: make(size) })),
  );
  // The worst case: one population that reaches itself across tens of thousands of chips.
  cases.push({ name: "recurrent, 128 a core", file: { ...recurrent(3e6), neurons_per_core: 128 } });
  const rows = [
    [
      "Network",
      "neurons",
      "placer",
      "cores",
      "chips",
      "boards",
      "CPU s",
      "peak MB",
      "link load, against pacman",
    ],
  ];
  try {
    for (const { name, file } of [{ name: "ring of 300", file: shuffledRing(300, 100) }, ...cases]) {
      let pacmanLoad: number | undefined;
      for (const placer of ["pacman", "traffic"]) {
        const { document, cpuS, megabytes } = map(folder, file, placer);
        pacmanLoad ??= document.link_packets_per_s;
        const load = (document.link_packets_per_s / pacmanLoad).toFixed(3);
        const figures = [
          document.cores.total,
          document.chips,
          document.boards,
          cpuS.toFixed(1),
          megabytes.toFixed(0),
          load,
        ];
        rows.push([name, document.neurons, placer, ...figures].map(String));
      }
    }
    printTable(rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
