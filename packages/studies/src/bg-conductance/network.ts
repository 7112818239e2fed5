import { NetworkBuilder } from "@vspin/api";
import { type Given, oneOf, readParameters, wholeIn } from "../frame/parameters.ts";
import { CELLS } from "./cells.ts";
import { CHANNELS, labelOf } from "./selection.ts";

export { describeRun } from "./selection.ts";

// After Igarashi et al. 2011, which gives the cells and weights. The fan-ins, time constants, bias, initial
// state and task are a reconstruction, fitted to the behaviour that the paper describes.

export const SIMULATION = { timestepMs: 0.05, arithmetic: "float32" } as const;
const DELAY_MS = 0.1;

/** Each cell has a Poisson background of its own. `rateHz` is roughly the cell's mean rate over the task. */
const POPULATIONS = {
  STN: { cell: "STN", size: 25, bias: 0, v: -58, background: { rate: 200, weight: 0.04 }, rateHz: 30 },
  GPe: { cell: "GPe", size: 25, bias: 30, v: -65, background: { rate: 150, weight: 0.025 }, rateHz: 70 },
  SNr: { cell: "SNr", size: 25, bias: 0, v: -70, background: { rate: 2250, weight: 2.866 }, rateHz: 70 },
  MSd: { cell: "MS", size: 50, bias: 0, v: -80, background: { rate: 1000, weight: 2.2 }, rateHz: 2 },
  MSi: { cell: "MS", size: 50, bias: 0, v: -80, background: { rate: 1000, weight: 2.2 }, rateHz: 2 },
  FSd: { cell: "FS", size: 5, bias: 0, v: -55, background: { rate: 1000, weight: 3.2 }, rateHz: 70 },
  FSi: { cell: "FS", size: 5, bias: 0, v: -55, background: { rate: 1000, weight: 3.2 }, rateHz: 70 },
} as const;

export type Name = keyof typeof POPULATIONS;
export const NAMES = Object.keys(POPULATIONS) as Name[];

interface Pathway {
  pre: Name;
  post: Name;
  weight: number;
  /** Distinct sources of each target. */
  n: number;
  /** Whether the target is in the other channel. */
  across?: boolean;
  facilitation?: { tau_p: number; f: number; p0: number };
}

const PATHWAYS: Pathway[] = [
  { pre: "FSd", post: "MSd", weight: 8, n: 5 },
  { pre: "FSi", post: "MSi", weight: 8, n: 5 },
  { pre: "MSi", post: "GPe", weight: 0.004, n: 50 },
  { pre: "MSd", post: "SNr", weight: 1.2, n: 50 },
  { pre: "GPe", post: "STN", weight: 5, n: 17, facilitation: { tau_p: 500, f: 0.0001, p0: 0 } },
  {
    pre: "GPe",
    post: "GPe",
    weight: 0.013,
    n: 25,
    across: true,
    facilitation: { tau_p: 200, f: 0.0098, p0: 0.25 },
  },
  { pre: "GPe", post: "SNr", weight: 1.1, n: 16 },
  { pre: "GPe", post: "FSd", weight: 3, n: 25, facilitation: { tau_p: 200, f: 0.02, p0: 0 } },
  { pre: "GPe", post: "FSi", weight: 3, n: 25, facilitation: { tau_p: 200, f: 0.02, p0: 0 } },
  { pre: "STN", post: "GPe", weight: 0.055, n: 16 },
  { pre: "STN", post: "SNr", weight: 0.5, n: 8 },
  { pre: "STN", post: "SNr", weight: 3, n: 8, across: true },
];

/** The task: more background for the STN of both channels, by the hyperdirect pathway. Nothing favours either. */
export const TASK_INPUT = { rate: 2500, start: 2000, duration: 3000 };

/** Instances are unconnected copies, which run in lock step. */
const PARAMETERS = { instances: wholeIn(1, 100, 1), input: oneOf(true, false) };

export default function bgConductance(given: Given): NetworkBuilder {
  const { instances, input } = readParameters(given, PARAMETERS);
  const network = new NetworkBuilder({
    title: "Conductance-based basal ganglia (reconstructed)",
    ...SIMULATION,
  });
  for (let instance = 1; instance <= instances; instance++) {
    const label = (name: string, channel: number) => labelOf(name, channel, instance);
    for (const channel of CHANNELS) addCells(network, (name) => label(name, channel));
    for (const channel of CHANNELS) {
      addInputs(network, (name) => label(name, channel), input);
      for (const { pre, post, weight, n, across, facilitation } of PATHWAYS) {
        network.projection({
          pre: label(pre, channel),
          post: label(post, across ? 3 - channel : channel),
          receptorType: pre === "STN" ? "excitatory" : "inhibitory",
          connector: { type: "FixedNumberPreConnector", n, with_replacement: false },
          synapse: {
            weight,
            delay: DELAY_MS,
            ...(facilitation && { type: "FacilitatingSynapse", ...facilitation }),
          },
        });
      }
    }
  }
  return network.run(10_000);
}

function addCells(network: NetworkBuilder, label: (name: string) => string): void {
  for (const name of NAMES) {
    const { cell, size, bias, v, rateHz } = POPULATIONS[name];
    const population = network.population({
      label: label(name),
      size,
      cellType: CELLS[cell],
      parameters: { i_offset: bias },
      initialValues: { v: { distribution: "uniform", low: v - 5, high: v + 5 } },
      expectedRateHz: rateHz,
    });
    network.record(population, "spikes");
  }
}

function addInputs(network: NetworkBuilder, label: (name: string) => string, task: boolean): void {
  const add = (name: Name, source: string, parameters: Record<string, number>) => {
    const { size, background } = POPULATIONS[name];
    network.projection({
      pre: network.population({ label: label(source), size, cellType: "SpikeSourcePoisson", parameters }),
      post: label(name),
      receptorType: "background",
      connector: { type: "OneToOneConnector" },
      synapse: { weight: background.weight, delay: DELAY_MS },
    });
  };
  for (const name of NAMES) add(name, `background${name}`, { rate: POPULATIONS[name].background.rate });
  if (task) add("STN", "hyperdirect", TASK_INPUT);
}
