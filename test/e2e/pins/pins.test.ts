// Holds short seeded runs to the results stored beside this file. They say that nothing has changed, not that it is
// right. After a change that is meant to alter results, `npm run pin` rewrites them, and the diff shows what moved.
import { createHash } from "node:crypto";
import { ARITHMETICS, sum, TOOLCHAIN_VERSIONS } from "@vspin/base";
import { CELL_TYPES } from "@vspin/cells";
import { expect, test } from "vitest";
import { SHORT_TERM_RULES, TIMING_RULES } from "../../../packages/cells/src/plasticity/timing-rules.ts";
import { WEIGHT_RULES } from "../../../packages/cells/src/plasticity/weight-rules.ts";
import { map, mixedNetwork, run, total } from "../../../packages/emulator/src/board.fixture.ts";
import { drivenCells, learning, OVERLOADS, SYNAPSES, sources } from "./networks.fixture.ts";

/** Of every bit of every number, whatever the order of an object's fields. */
function hash(value) {
  const text = JSON.stringify(value, (_, part) => {
    if (ArrayBuffer.isView(part)) return Array.from(part, String);
    if (typeof part === "number") return String(part);
    if (part?.constructor !== Object) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash("sha256").update(text).digest("hex").slice(0, 12);
}

function line(name, { record, recorded, connections }) {
  const { spikeDigest, populations, synapticEvents, ...counters } = record;
  expect(synapticEvents, name).toBeGreaterThan(0);
  return [
    `${name}:`,
    `digest=${spikeDigest}`,
    `spikes=${populations.map(({ spikes }) => spikes)}`,
    `events=${synapticEvents}`,
    `cycles=${sum(record.cores.flatMap(({ cycles }) => Object.values(cycles)))}`,
    `counters=${hash({ populations, ...counters, warnings: record.warnings.map(({ code }) => code) })}`,
    `recorded=${hash(recorded)}`,
    `weights=${hash(connections)}`,
  ].join(" ");
}

const pinned = (lines, name) => expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`${name}.txt`);

const FORMATS = TOOLCHAIN_VERSIONS.flatMap((toolchain) =>
  ARITHMETICS.map((arithmetic) => ({ toolchain, arithmetic })),
);
const PATHS = {
  ideal: {},
  board: { timing: "board" },
  exact: { arithmetic: "float64", exactWeights: true },
  "exact, board": { arithmetic: "float64", exactWeights: true, timing: "board" },
};

test("every cell, in each arithmetic and toolchain", async () => {
  const lines = [];
  for (const cell of CELL_TYPES) {
    for (const { toolchain, arithmetic } of FORMATS) {
      const result = await run(map(drivenCells(cell), { toolchain, arithmetic }), { arithmetic });
      expect(result.record.populations[1].spikes, cell).toBeGreaterThan(0);
      lines.push(line(`${cell}, toolchain ${toolchain}, ${arithmetic}`, result));
    }
  }
  await pinned(lines, "cells");
});

test("every rule, in each arithmetic and toolchain", async () => {
  for (const rule of Object.keys({ ...TIMING_RULES, ...WEIGHT_RULES, ...SHORT_TERM_RULES }))
    expect(JSON.stringify(SYNAPSES)).toContain(`"type":"${rule}"`);
  const lines = [];
  for (const [name, synapse] of Object.entries(SYNAPSES)) {
    for (const { toolchain, ...options } of [...FORMATS, { toolchain: 7, ...PATHS.exact }]) {
      const mapping = map(learning(synapse), {
        toolchain,
        neuronsPerCore: 4,
        arithmetic: options.arithmetic,
      });
      const result = await run(mapping, options);
      const format = `${options.arithmetic}${options.exactWeights ? ", exact" : ""}`;
      lines.push(line(`${name}, toolchain ${toolchain}, ${format}`, result));
      if (synapse.type !== "STDPMechanism") continue;
      mapping.network.steps = [];
      const first = (await run(mapping, options)).connections[0].weights;
      expect(result.connections[0].weights, name).not.toEqual(first);
    }
  }
  await pinned(lines, "rules");
});

test("every source, and a network with delay stages and learning, on each path", async () => {
  const lines = [];
  for (const [name, network] of Object.entries({ sources: sources(), mixed: mixedNetwork() })) {
    for (const toolchain of TOOLCHAIN_VERSIONS) {
      for (const [path, options] of Object.entries(PATHS)) {
        const mapping = map(network, { toolchain, neuronsPerCore: 40, arithmetic: options.arithmetic });
        lines.push(line(`${name}, toolchain ${toolchain}, ${path}`, await run(mapping, options)));
      }
    }
  }
  await pinned(lines, "paths");
});

test("overloads, under each timing", async () => {
  const lines = [];
  for (const [name, { network, raises }] of Object.entries(OVERLOADS)) {
    let raised = 0;
    for (const toolchain of TOOLCHAIN_VERSIONS) {
      const mapping = map(network, { toolchain });
      for (const timing of ["ideal", "board"]) {
        const result = await run(mapping, { timing });
        const count = total([...result.record.cores, ...result.record.chips], raises);
        if (timing === "board") raised += count;
        lines.push(`${line(`${name}, toolchain ${toolchain}, ${timing}`, result)} ${raises}=${count}`);
      }
    }
    expect(raised, name).toBeGreaterThan(0);
  }
  await pinned(lines, "overloads");
});
