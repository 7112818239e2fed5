import type { Timing } from "@vspin/base";
import { loadBoard } from "@vspin/emulator";
import { bootMachine, type CostTable, type Machine } from "@vspin/machine";
import { expectedRates, expectedTraffic, type Mapping, mapNetwork } from "@vspin/mapper";
import { parseNetwork } from "@vspin/network";
import { estimateSlippage, profileSlippage } from "./index.ts";

export function withCosts(costs: Partial<CostTable>): Machine {
  const machine = bootMachine();
  return { ...machine, toolchain7Costs: undefined, costs: { ...machine.costs, ...costs } };
}

interface Feed {
  drive?: object;
  cells?: object;
  projection?: object;
  network?: object;
  machine?: Machine;
}

/** By default 200 Poisson sources at 10 Hz, connected to all of 250 silent cells, for 200 ms. */
export function feed({ drive, cells, projection, network, machine = bootMachine() }: Feed): Mapping {
  const file = {
    timestep_ms: 1,
    populations: [
      { label: "drive", size: 200, cell_type: "SpikeSourcePoisson", parameters: { rate: 10 }, ...drive },
      { label: "cells", size: 250, cell_type: "IF_curr_exp", ...cells },
    ],
    projections: [
      {
        pre: "drive",
        post: "cells",
        connector: { type: "AllToAllConnector" },
        synapse: { weight: 0.0001, delay: 1 },
        ...projection,
      },
    ],
    steps: [{ op: "run", ms: 200 }],
    ...network,
  };
  return mapNetwork(parseNetwork(file), machine);
}

export function atRate(rate: number, size = 200): object {
  return { size, parameters: { rate } };
}

export async function run(mapping: Mapping, timeScaleFactor = 1, timing: Timing = "ideal") {
  const board = await loadBoard(mapping, {
    seed: 1,
    arithmetic: "s16.15",
    threads: 0,
    timing,
    timeScaleFactor,
  });
  for (const step of mapping.network.steps) await board.step(step);
  const record = await board.record();
  await board.close();
  return { record, slippage: profileSlippage(mapping, record, { timing, timeScaleFactor }) };
}

export function estimate(mapping: Mapping, timeScaleFactor = 1) {
  const linkPacketsPerS = expectedTraffic(mapping).links;
  return estimateSlippage(mapping, {
    ratesHz: expectedRates(mapping.network),
    timeScaleFactor,
    linkPacketsPerS,
  });
}
