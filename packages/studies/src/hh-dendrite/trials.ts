import { NetworkBuilder, populationMean, type Run, spikeTrains } from "@vspin/api";
import { runTrial } from "../frame/trial.ts";
import type { NeuronCase } from "./reference.ts";

export const STEP_MS = 0.1;
export const XOR_STEPS = 20_000;

export type Format = "s16.15" | "float32";

export interface Stimulus {
  /** In uA/cm2. Sample k drives the step that ends at it, as in the authors' data. */
  densities: Float64Array;
  /** If given, the cell has two compartments with these parameters, and the current goes into its dendrite. */
  dendrite?: Record<string, number>;
}

export interface Response {
  spikesMs: number[];
  /** The soma's, in each step. */
  voltage: Float64Array;
  /** The steps in which a dendritic action potential began. */
  triggerSteps: number[];
}

/** At this area in um2, 1 nA is 1 uA/cm2. */
const UNIT_AREA = 100_000;
/** In uS: 0.2 mS/cm2 at the default area. */
const SYNAPSE_WEIGHT = 0.02;

/** Nothing in these networks is drawn, so any seed will do. */
function runCells(network: NetworkBuilder, steps: number, arithmetic: Format): Promise<Run> {
  return runTrial(network.record("cells", "spikes").run(steps * STEP_MS), { seed: 0, arithmetic });
}

/** The board stamps a spike with the start of its step; the paper and NEURON with the end. */
function spikesOf(run: Run): number[][] {
  return spikeTrains(run, "cells").timesMs.map((times) =>
    Array.from(times, (time) => Math.round(time / STEP_MS + 1) / 10),
  );
}

/** One Hodgkin-Huxley cell for each case. */
export async function clampSomas(cases: NeuronCase[], format: Format): Promise<number[][]> {
  const network = new NetworkBuilder({ timestepMs: STEP_MS });
  const parameters = {
    area: cases.map(({ areaUm2 }) => areaUm2),
    i_offset: cases.map(({ currentNa }) => currentNa),
  };
  network.population({ label: "cells", size: cases.length, cellType: "HodgkinHuxley", parameters });
  return spikesOf(await runCells(network, 20_000, format));
}

export async function stimulate({ densities, dendrite }: Stimulus, format: Format): Promise<Response> {
  const network = new NetworkBuilder({ timestepMs: STEP_MS });
  const population = network.population({
    label: "cells",
    size: 1,
    cellType: dendrite ? "TwoCompartment" : "HodgkinHuxley",
    parameters: { area: UNIT_AREA, ...dendrite },
  });
  const amplitudes = densities.subarray(1);
  const changes = [...amplitudes.keys()].filter((step) => amplitudes[step] !== amplitudes[step - 1]);
  network.currentSource({
    type: "StepCurrentSource",
    population,
    compartment: dendrite ? "dendrite" : "soma",
    parameters: {
      times: changes.map((step) => step * STEP_MS),
      amplitudes: changes.map((step) => amplitudes[step]),
    },
  });
  const run = await runCells(
    network.record(population, dendrite ? ["v", "age"] : "v"),
    amplitudes.length,
    format,
  );
  // A sample holds the state before its step, so an age of 0 shows one step after the trigger.
  const ages = dendrite ? populationMean(run, "cells", "age").values : [];
  const triggerSteps = [...ages.keys()].filter((sample) => ages[sample] === 0).map((sample) => sample - 1);
  return { spikesMs: spikesOf(run)[0], voltage: populationMean(run, "cells").values, triggerSteps };
}

/** Two-compartment cells with synapses on their dendrites. `cells[i][j]` lists the arrival steps at synapse j of cell i. */
export async function driveDendrite(cells: number[][][], format: Format): Promise<number[][]> {
  const network = new NetworkBuilder({ timestepMs: STEP_MS });
  const post = network.population({ label: "cells", size: cells.length, cellType: "TwoCompartment" });
  const targets = cells.flatMap((synapses, cell) => synapses.map(() => cell));
  // A spike is sent one step before it is to arrive.
  const spike_times = cells.flat().map((steps) => steps.map((step) => Math.max(0, step - 1) * STEP_MS));
  network.projection({
    pre: network.population({
      label: "inputs",
      size: targets.length,
      cellType: "SpikeSourceArray",
      parameters: { spike_times },
    }),
    post,
    receptorType: "dendrite",
    connector: { type: "FromListConnector", pre: [...targets.keys()], post: targets },
    synapse: { weight: SYNAPSE_WEIGHT, delay: STEP_MS },
  });
  return spikesOf(await runCells(network, XOR_STEPS, format));
}
