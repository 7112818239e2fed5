// The cost of drawing synapses and of reading long lists, in CPU time.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createWiring, type Network, parseNetwork } from "@vspin/network";
import { printTable } from "./shared/contest.ts";

const SIZE = 20_000;
const ROWS = 1_000_000;
const CLIPPED = {
  weight: { distribution: "normal_clipped", mu: 0.088, sigma: 0.0088, low: 0 },
  delay: { distribution: "normal_clipped", mu: 1.5, sigma: 0.75, low: 0.05 },
};

function networkWith(connector: object, synapse: object = { weight: 1 }): Network {
  const populations = [{ label: "cells", size: SIZE, cell_type: "IF_curr_exp" }];
  return parseNetwork({ populations, projections: [{ pre: "cells", post: "cells", connector, synapse }] });
}

function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function nsPerSynapse(network: Network, withWeights: boolean): string {
  let synapses = 0;
  const seconds = cpuSeconds(() => {
    const wiring = createWiring(network, 0, 1);
    for (let target = 0; target < SIZE; target++) synapses += wiring.draw(target, withWeights);
  });
  return ((seconds * 1e9) / synapses).toFixed(1);
}

function drawing(): void {
  const cases = {
    "fixed total, clipped normals": networkWith({ type: "FixedTotalNumberConnector", n: 4e7 }, CLIPPED),
    "fixed probability, constants": networkWith({ type: "FixedProbabilityConnector", p_connect: 0.1 }),
    "fixed number pre, constants": networkWith({ type: "FixedNumberPreConnector", n: 1000 }),
  };
  const rows = Object.entries(cases).map(([name, network]) => [
    name,
    `${nsPerSynapse(network, true)}`,
    `${nsPerSynapse(network, false)}`,
  ]);
  printTable([["Connector", "ns per synapse", "without weights"], ...rows]);
}

function reading(folder: string): void {
  const connections = Array.from({ length: ROWS }, (_, row) => [
    row % SIZE,
    (row * 7919) % SIZE,
    (row % 997) / 1000,
    1.5,
  ]);
  const saved = (name: string, format: (row: number[]) => string) => {
    writeFileSync(join(folder, name), connections.map(format).join("\n"));
    return { type: "FromFileConnector", file: join(folder, name) };
  };
  const cases = {
    "rows in memory": { type: "FromListConnector", connections },
    CSV: saved("plain.csv", (row) => row.join(",")),
    "numpy.savetxt": saved("numpy.txt", (row) => row.map((value) => value.toExponential(18)).join(" ")),
    "decimal commas": saved("commas.csv", (row) => row.join(";").replaceAll(".", ",")),
  };
  const rows = Object.entries(cases).map(([name, connector]) => [
    name,
    cpuSeconds(() => createWiring(networkWith(connector), 0, 1)).toFixed(2),
  ]);
  printTable([["A million connections", "s to check and index"], ...rows]);
}

export default async function (): Promise<void> {
  drawing();
  const folder = mkdtempSync(join(tmpdir(), "vspin-"));
  try {
    reading(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
