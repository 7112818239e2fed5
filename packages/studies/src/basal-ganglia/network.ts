import { NetworkBuilder } from "@vspin/api";
import { type Given, numberIn, oneOf, readParameters } from "../frame/parameters.ts";
import { eulerIzhikevich } from "./twin.ts";

export { describeRun } from "./selection.ts";

// Sen-Bhattacharya et al. 2018. A channel stands for one action, which its SNr holds back.

/** `rateHz` is the rate of a lone channel at rest. */
const CELLS = {
  D1: { size: 1255, a: 0.02, b: 0.2, d: 8, i_offset: -30, v: -80, u: -16, rateHz: 0.44 },
  D2: { size: 1255, a: 0.02, b: 0.2, d: 8, i_offset: -30, v: -80, u: -16, rateHz: 0.01 },
  FSI: { size: 84, a: 0.1, b: 0.2, d: 8, i_offset: -10, v: -70, u: -14, rateHz: 0.01 },
  STN: { size: 14, a: 0.005, b: 0.265, d: 2, i_offset: 5, v: -60, u: -15.9, rateHz: 13 },
  GPe: { size: 46, a: 0.005, b: 0.585, d: 4, i_offset: 2, v: -70, u: -40.95, rateHz: 30 },
  SNr: { size: 27, a: 0.005, b: 0.32, d: 2, i_offset: 5, v: -70, u: -22.4, rateHz: 22 },
};

export type Nucleus = keyof typeof CELLS;
export const NUCLEI = Object.keys(CELLS) as Nucleus[];

/** With three channels: by channel, roughly the mean rate over the 10 s, in Hz. */
const TASK_RATES: Record<Nucleus, number[]> = {
  D1: [4, 4, 0.44],
  D2: [0.02, 0.03, 0.01],
  FSI: [1, 1.6, 0.01],
  STN: [17, 17, 15],
  GPe: [35, 35, 35],
  SNr: [20, 21, 30],
};

interface Pathway {
  from: string[];
  to: Nucleus[];
  p: number;
  weight: number;
  /** The least and the most, in ms. */
  delay: number[];
}

const [NEAR, FAR, FARTHEST] = [
  [2, 3],
  [5, 7],
  [9, 12],
];
const EXCITATORY = ["CtxStr", "CtxSTN", "STN"];

/** Dopamine only sets weights. `level` multiplies the paper's three levels. */
function pathwaysAt(level: number): Record<"input" | "within" | "between", Pathway[]> {
  const [msn, fsi, stn] = [2.75 * level, 3.75 * level, 2 * level];
  const ampa = (dopamine: number) => Math.max(0, 0.5 * (1 - 0.2 * dopamine));
  const gaba = 0.25;
  return {
    input: [
      { from: ["CtxStr"], to: ["D1"], p: 0.15, weight: ampa(0), delay: FARTHEST },
      { from: ["CtxStr"], to: ["D2"], p: 0.15, weight: ampa(msn), delay: FARTHEST },
      { from: ["CtxStr"], to: ["FSI"], p: 0.15, weight: ampa(fsi), delay: FARTHEST },
      { from: ["CtxSTN"], to: ["STN"], p: 0.2, weight: ampa(stn), delay: FARTHEST },
    ],
    within: [
      { from: ["D1"], to: ["SNr"], p: 0.15, weight: gaba * (1 + 0.073 * msn), delay: FAR },
      { from: ["D2"], to: ["GPe"], p: 0.15, weight: gaba * (1 - 0.073 * msn), delay: FAR },
      { from: ["D1", "D2", "FSI"], to: ["D1", "D2"], p: 0.1, weight: gaba / 2.55, delay: NEAR },
      { from: ["FSI"], to: ["FSI"], p: 0.1, weight: gaba / 2.55, delay: NEAR },
      { from: ["GPe"], to: ["STN", "SNr"], p: 0.25, weight: gaba / 1.75, delay: FAR },
      { from: ["GPe"], to: ["GPe"], p: 0.25, weight: gaba / 1.75, delay: NEAR },
      { from: ["GPe"], to: ["FSI"], p: 0.05, weight: gaba / 1.75, delay: FAR },
      { from: ["SNr"], to: ["SNr"], p: 0.25, weight: gaba / 1.75, delay: NEAR },
      { from: ["STN"], to: ["GPe", "SNr"], p: 0.5, weight: ampa(stn) / 6, delay: FAR },
    ],
    between: [{ from: ["STN"], to: ["GPe", "SNr"], p: 0.5, weight: ampa(stn) / 6, delay: FARTHEST }],
  };
}

const PARAMETERS = {
  channels: oneOf(3, 1),
  // Beyond 4/3, the weight of the input to FSI would be negative.
  dopamine: numberIn(0, 4 / 3, 1),
  background_ms: numberIn(0, 1e9, 9200),
  // The cells and input times of the paper's SpineML model, in float64.
  twin: oneOf(false, true),
  endless: oneOf(false, true),
};

export default function basalGanglia(given: Given): NetworkBuilder {
  const { channels, dopamine, background_ms, twin, endless } = readParameters(given, PARAMETERS);
  const network = new NetworkBuilder({
    title: `Basal ganglia, ${channels === 1 ? "one channel" : "three channels"}`,
    timestepMs: 0.1,
    toolchain: 4,
    timeScaleFactor: 10,
    arithmetic: twin ? "float64" : undefined,
  });
  // A label's ending names its channel.
  const endings = channels === 1 ? [""] : ["_1", "_2", "_3"];
  const pathways = pathwaysAt(dopamine);
  for (const [channel, ending] of endings.entries()) {
    addChannel(network, ending, twin, channels === 1 ? undefined : channel);
    connect(network, pathways.within, ending, [ending]);
    connect(network, pathways.between, ending, endings.toSpliced(channel, 1));
  }

  const addInput = (ending: string, targets: string[], rate: number, start: Start, duration: number) => {
    const goesOn = endless && !(ending === "" && "background_ms" in given);
    addCortex(network, ending, { rate, start, duration: goesOn ? Infinity : duration });
    connect(network, pathways.input, ending, targets);
  };
  addInput("", endings, 3, twin ? 700 : uniform(500, 700), background_ms);
  if (channels === 3) {
    addInput("_1", ["_1"], 15, twin ? 3000 : uniform(3000, 3200), 6700);
    addInput("_2", ["_2"], 25, twin ? 6000 : uniform(6000, 6200), 3700);
  }
  return network.run(10_000);
}

function uniform(low: number, high: number) {
  return { distribution: "uniform", low, high } as const;
}

type Start = number | ReturnType<typeof uniform>;

function addChannel(network: NetworkBuilder, ending: string, twin: boolean, channel?: number): void {
  for (const nucleus of NUCLEI) {
    const { size, v, u, rateHz, ...own } = CELLS[nucleus];
    const population = network.population({
      label: nucleus + ending,
      size,
      cellType: twin ? eulerIzhikevich : "Izhikevich_cond",
      parameters: { ...own, c: -65, tau_syn_E: 6, tau_syn_I: 4, e_rev_E: 0, e_rev_I: -80 },
      initialValues: { v, u },
      expectedRateHz: channel === undefined ? rateHz : TASK_RATES[nucleus][channel],
    });
    network.record(population, "spikes");
  }
}

/** Many cells share each of these few trains; independent noise for each cell would be another model. */
function addCortex(
  network: NetworkBuilder,
  ending: string,
  parameters: { rate: number; start: Start; duration: number },
): void {
  for (const [name, size] of Object.entries({ CtxStr: 25, CtxSTN: 2 })) {
    network.record(
      network.population({ label: name + ending, size, cellType: "SpikeSourcePoisson", parameters }),
      "spikes",
    );
  }
}

function connect(network: NetworkBuilder, pathways: Pathway[], source: string, targets: string[]): void {
  for (const { from, to, p, weight, delay } of pathways) {
    const posts = targets.flatMap((target) => to.map((nucleus) => nucleus + target));
    for (const name of from) {
      for (const post of posts) {
        network.projection({
          pre: name + source,
          post,
          receptorType: EXCITATORY.includes(name) ? "excitatory" : "inhibitory",
          connector: { type: "FixedProbabilityConnector", p_connect: p },
          synapse: { weight, delay: uniform(delay[0], delay[1]) },
        });
      }
    }
  }
}
