import { NetworkBuilder, runDocument } from "@vspin/api";
import { between, brief, experiment, judge } from "../frame/claims.ts";
import { runTrial } from "../frame/trial.ts";
import type { Findings } from "../types.ts";
import { STEP_MS } from "./trials.ts";

/** The paper's Table 1: microseconds for one update, without synapse handling. Jib2 is at 300 MHz. */
const PUBLISHED_US = {
  spinn5: {
    HodgkinHuxley: 8.34,
    HodgkinHuxley_no_tables: 99.6,
    TwoCompartment: 12.91,
    TwoCompartment_no_tables: 153.67,
  },
  jib2: {
    HodgkinHuxley: 0.73,
    HodgkinHuxley_no_tables: 2.59,
    TwoCompartment: 1.09,
    TwoCompartment_no_tables: 3.22,
  },
};

const TICK_US = 1000 * STEP_MS;

/** The board time of a tick in which a core updates `size` silent cells. It is slowed, so that they share a core. */
async function tickUs(machine: string, cellType: string, size: number): Promise<number> {
  const network = new NetworkBuilder({ timestepMs: STEP_MS });
  network.population({ label: "cells", size, cellType });
  const { slippage } = runDocument(await runTrial(network.run(1), { seed: 0, machine, timeScale: 10 }));
  return slippage.cores[0].mean_load * slippage.tick_us;
}

async function costOf(machine: string, cellType: string, paperUs: number) {
  const [one, two] = [await tickUs(machine, cellType, 1), await tickUs(machine, cellType, 2)];
  const cellUs = two - one;
  const fitting = Math.floor((TICK_US - (one - cellUs)) / cellUs);
  return { machine, cellType, paperUs, cellUs, fitting, paperFitting: Math.floor(TICK_US / paperUs) };
}

export async function costTable(): Promise<Partial<Findings>> {
  const costs = await Promise.all(
    Object.entries(PUBLISHED_US).flatMap(([machine, cells]) =>
      Object.entries(cells).map(([cellType, paperUs]) => costOf(machine, cellType, paperUs)),
    ),
  );
  const claims = costs
    .filter(({ cellType }) => !cellType.endsWith("_no_tables"))
    .map(({ machine, cellType, fitting, paperFitting }) =>
      judge(`${cellType} on ${machine}`, between(Math.floor(0.8 * paperFitting), paperFitting), fitting),
    );
  return {
    checks: experiment("Cells that a core holds in real time", claims),
    figures: [
      {
        kind: "table",
        title: "The cost of one update",
        columns: ["Cell", "Machine", "Paper (us)", "Charged (us)", "Paper's bound", "Cells per core"],
        rows: costs.map((cost) => [
          cost.cellType,
          cost.machine,
          cost.paperUs,
          brief(cost.cellUs),
          cost.paperFitting,
          cost.fitting,
        ]),
      },
    ],
    notes: [
      "The machine files hold the paper's costs, so the cost table checks only that they are applied. A tick's own work leaves room for fewer cells than the paper's bound.",
    ],
  };
}
