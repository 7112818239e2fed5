/** The module of a new cell. `name` must have been checked, since it becomes part of the code. */
export function modelText(name: string): string {
  return `// Run it:        vspin run ${name}.ts --set drive=3
// Look inside:   vspin run ${name}.ts --time 3 --trace cells:0
// Test it:       node --test ${name}.test.mjs
import { cellType, membrane, NetworkBuilder } from "vspin";

export const cell = cellType({
  name: "${name}",
  // Supplies whichever of membrane, inputType, synapseShape, threshold and additionalInput is left out.
  extends: "IF_curr_exp",
  membrane: membrane({
    parameters: { tau_m: 10, v_rest: -65, v_reset: -70, drive: 2 },
    // Worked out in doubles and rounded once.
    constants: { decay: "1 - exp(-dt / tau_m)" },
    state: { v: "v_rest" },
    // Computed in this order in every tick. \`input\` is the current from synapses and sources.
    step: ["v = v - (v - v_rest) * decay + (input + drive) * dt"],
    onSpike: ["v = v_reset"],
  }),
});

export default function network({ drive = 2 }: { drive?: number }): NetworkBuilder {
  const net = new NetworkBuilder({ title: "${name}", timestepMs: 1 });
  const cells = net.population({ label: "cells", size: 10, cellType: cell, parameters: { drive } });
  return net.record(cells, ["spikes", "v"]).run(500);
}
`;
}

/** Its test, which needs only Node. `library` is the URL of the vspin that is running. */
export function testText(name: string, library: string): string {
  return `// Run with: node --test ${name}.test.mjs
import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

// The project's own vspin if it has one, else the one that wrote this file.
const { loadNetwork, runDocument, simulate } = await import("vspin").catch(() => import(${JSON.stringify(library)}));

async function run(parameters, options = {}) {
  const network = await loadNetwork(fileURLToPath(new URL("${name}.ts", import.meta.url)), parameters);
  return simulate(network, { seed: 1, ...options });
}

const spikes = (result) => runDocument(result).populations.cells.spikes;

test("it is silent without drive", async () => {
  assert.equal(spikes(await run({ drive: 0 })), 0);
});

test("it fires on the board as it does in float64, within 5%", async () => {
  const board = spikes(await run({ drive: 2 }));
  const exact = spikes(await run({ drive: 2 }, { arithmetic: "float64" }));
  assert.ok(board > 0 && Math.abs(board / exact - 1) < 0.05, \`\${board} spikes against \${exact}\`);
});

test("no value leaves the board's number format", async () => {
  assert.equal((await run({ drive: 2 }, { checkOverflow: true })).record.overflow, null);
});
`;
}
