import { NetworkBuilder, rateHistogram, spikeTrains } from "@vspin/api";
import { runTrial } from "../frame/trial.ts";
import { CELLS } from "./cells.ts";
import type { LoneCell } from "./lone-cells.ts";
import bgConductance, { NAMES, type Name, SIMULATION } from "./network.ts";
import { BIN_MS, CHANNELS, labelOf } from "./selection.ts";

export interface Trial {
  /** In Hz, by channel and then bin. */
  rates: Record<Name, Float64Array[]>;
  /** Host time. */
  runS: number;
  slowestWindowS: number;
}

export async function task({ seed, input }: { seed: number; input: boolean }): Promise<Trial> {
  const run = await runTrial(bgConductance({ input }), { seed, withoutAccounting: true });
  const ratesOf = (name: Name) =>
    CHANNELS.map((channel) => rateHistogram(spikeTrains(run, labelOf(name, channel)), BIN_MS));
  const rates = Object.fromEntries(NAMES.map((name) => [name, ratesOf(name)])) as Trial["rates"];
  return { rates, runS: run.record.host.runS, slowestWindowS: run.record.host.slowestWindowS };
}

/** The spike times of one unconnected cell in 2 s. */
export async function lone({
  seed,
  cell,
  current,
  untilMs,
}: LoneCell & { seed: number }): Promise<Float64Array> {
  const network = new NetworkBuilder(SIMULATION);
  const population = network.population({ label: cell, size: 1, cellType: CELLS[cell] });
  network.currentSource({
    type: "DCSource",
    population,
    parameters: { amplitude: current, start: 0, stop: untilMs ?? null },
  });
  const run = await runTrial(network.record(population, "spikes").run(2000), { seed });
  return spikeTrains(run, cell).timesMs[0];
}
