import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Quirks } from "@vspin/base";
import { bootMachine } from "@vspin/machine";
import { type Mapping, mapOnEnoughBoards } from "@vspin/mapper";
import { type NetworkFile, parseNetwork } from "@vspin/network";
import { deliver } from "../../packages/mapper/src/walk.fixture.ts";
import { toolchainPython } from "../pynn/toolchain.ts";

interface CoreFacts {
  population: string;
  isSynapse: boolean;
  /** The cores whose packets reach it, if they were asked for. */
  hears: string[];
  /** 0 for any but a delay core. */
  delayStages: number;
  first: number;
  last: number;
  x: number;
  y: number;
  p: number;
  sdramBytes: number;
}

/** What is compared, in the same form for both mappers. The time is CPU time, from a description to routing tables. */
export interface Facts {
  seconds: number;
  cores: CoreFacts[];
  ringShifts: Record<string, number[]>;
  tables: number[];
}

interface ToolchainFacts extends Facts {
  /** To the end of `sim.run(0)`, if data generation was asked for. */
  secondsWithData: number;
  /** What its own formula gives once it is told the rates of Poisson sources. */
  ringShiftsWithRates: Facts["ringShifts"];
}

/** Only ever on the virtual board. */
export function mapWithSpynnaker(
  file: NetworkFile,
  flags: ("--with-data" | "--with-senders")[] = [],
): ToolchainFacts | { refused: string } {
  const python = toolchainPython();
  const script = fileURLToPath(new URL("map_virtually.py", import.meta.url));
  const cwd = mkdtempSync(join(tmpdir(), "vspin-"));
  try {
    execFileSync(python, [script, "facts.json", ...flags], {
      cwd,
      input: JSON.stringify(file),
      stdio: "pipe",
      maxBuffer: 2 ** 28,
    });
    return JSON.parse(readFileSync(join(cwd, "facts.json"), "utf8"));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function mapWithVspin(
  file: NetworkFile,
  withSenders = false,
  quirks: Quirks = "keep",
): Facts & Pick<Mapping, "warnings"> {
  const start = process.cpuUsage();
  const mapping = mapOnEnoughBoards(parseNetwork(file), (boards) => bootMachine({ boards }), { quirks });
  const { user, system } = process.cpuUsage(start);
  const seconds = (user + system) / 1e6;
  const { network, machine, populations, warnings } = mapping;
  const cores = mapping.cores.map(({ population, kind, first, last, chip, p, sdramBytes }) => ({
    population: network.populations[population].label,
    isSynapse: kind === "synapse",
    hears: withSenders ? sendersTo(mapping, chip, p) : [],
    delayStages: kind === "delay" ? populations[population].delayStages : 0,
    ...{ first, last, x: machine.chips[chip].x, y: machine.chips[chip].y, p, sdramBytes },
  }));
  const shifts = network.populations.flatMap(({ kind, label }, index) =>
    kind === "neuron" ? [[label, populations[index].ringShifts]] : [],
  );
  const tables = mapping.uncompressedEntries.filter((entries) => entries > 0);
  return { seconds, cores, ringShifts: Object.fromEntries(shifts), tables, warnings };
}

/** By following packets, since an entry may also cover keys that never come to its chip. */
function sendersTo(mapping: Mapping, chip: number, p: number): string[] {
  const { network, cores } = mapping;
  const heard = cores.filter(
    ({ key, chip: from }) => key !== null && deliver(mapping, from, key).reached.includes(`${chip}:${p}`),
  );
  return heard
    .map(
      ({ population, kind, first }) =>
        `${network.populations[population].label}${kind === "delay" ? " delayed" : ""} ${first}`,
    )
    .sort();
}

/** One line per core, sorted, to compare as text: its slice and delay stages, and optionally its place. */
export function coreLines({ cores }: Facts, withPlace: boolean): string[] {
  const line = ({ population, first, last, delayStages, isSynapse, hears, x, y, p }: CoreFacts) =>
    `${population} ${first}-${last}${isSynapse ? " synapses" : ""}, ${delayStages} stages${withPlace ? ` at ${x},${y},${p}` : ""}${hears.map((one) => `; ${one}`).join("")}`;
  return cores.map(line).sort();
}
