import { resolve } from "node:path";
import { NetworkBuilder, type PopulationOptions, readRetina } from "@vspin/api";
import { InputError } from "@vspin/base";
import {
  type Given,
  numberIn,
  oneOf,
  pathOf,
  readParameters,
  type ValuesOf,
  wholeIn,
} from "../frame/parameters.ts";

// Sen-Bhattacharya et al. 2017: relay cells (TCR), interneurons (IN) and the reticular nucleus (TRN).

/** `gain` is roughly the spikes that a cell fires for one of a retinal source, up to `mostHz`. */
export const CELLS = [
  { name: "TCR", size: 80, a: 0.02, v: -65, u: -13, gain: 0.9, mostHz: 22 },
  { name: "IN", size: 20, a: 0.1, v: -70, u: -14, gain: 3.65, mostHz: 200 },
  { name: "TRN", size: 40, a: 0.02, v: -75, u: -15, gain: 2, mostHz: 31 },
];

/** `reduced` is what the reduced state changes. Pathways marked `across` also join different nodes. */
const PATHWAYS = [
  { pre: "RET", post: "TCR", p: 0.071, weight: 5, delay: 10 },
  { pre: "RET", post: "IN", p: 0.474, weight: 4, delay: 10 },
  { pre: "TCR", post: "TRN", p: 0.35, weight: 3, delay: 8, across: true },
  { pre: "IN", post: "TCR", p: 0.232, weight: 8, delay: 6, reduced: { p: 0.07, weight: 1 } },
  { pre: "IN", post: "IN", p: 0.236, weight: 2, delay: 4 },
  { pre: "TRN", post: "TCR", p: 0.077, weight: 2, delay: 8, across: true, reduced: { p: 0.309 } },
  { pre: "TRN", post: "TRN", p: 0.2, weight: 2, delay: 4, across: true },
];

const RETINA_SIZE = 80;
export const [INPUT_START_MS, INPUT_MS] = [50, 5900];
/** The side of the square of pixels that is taken from a recording, and its default corner: the sensor's middle. */
export const [PATCH, PATCH_CORNER] = [12, 58];

const PARAMETERS = {
  state: oneOf("base", "reduced"),
  input: oneOf("periodic", "poisson", "retina"),
  frequency: numberIn(0.1, 1000, 10),
  nodes: oneOf(1, 3),
  recording: pathOf("an AEDAT or text file of retina events"),
  patch_x: wholeIn(0, 128 - PATCH, PATCH_CORNER),
  patch_y: wholeIn(0, 128 - PATCH, PATCH_CORNER),
  endless: oneOf(false, true),
};

/** The authors' periods are whole ms, so 36 and 37 Hz both flash at 37.04 Hz. */
export function flashPeriodMs(frequency: number): number {
  return Math.floor(1000 / frequency);
}

/** A label's ending names its node. */
export function nodeEndings(nodes: number): string[] {
  return nodes === 1 ? [""] : ["_1", "_2", "_3"];
}

export default function lgn(given: Given): NetworkBuilder {
  const chosen = readParameters(given, PARAMETERS);
  const { state, input, frequency, nodes } = chosen;
  const stray = ["recording", "patch_x", "patch_y"].find((name) => input !== "retina" && name in given);
  if (stray) throw new InputError(`--set ${stray}`, "applies only to retina input. Add --set input=retina.");

  const title = `Lateral geniculate nucleus, ${state} state, ${input} input at ${frequency} Hz`;
  const network = new NetworkBuilder({ title, timestepMs: 0.1, timeScaleFactor: 10 });
  const endings = nodeEndings(nodes);
  for (const ending of endings) addNode(network, ending, frequency);
  const retina = network.population({
    label: "RET",
    size: RETINA_SIZE,
    expectedRateHz: frequency,
    ...retinaOf(chosen),
  });
  network.record(retina, "spikes");

  for (const pathway of PATHWAYS) {
    const { pre, post, p, weight, delay, across } = {
      ...pathway,
      ...(state === "reduced" && pathway.reduced),
    };
    for (const target of endings) {
      for (const source of across ? endings : [target]) {
        network.projection({
          pre: pre === "RET" ? retina : pre + source,
          post: post + target,
          receptorType: pre === "RET" || pre === "TCR" ? "excitatory" : "inhibitory",
          connector: { type: "FixedProbabilityConnector", p_connect: p },
          synapse: { weight, delay },
        });
      }
    }
  }
  return network.run(6000);
}

function addNode(network: NetworkBuilder, ending: string, frequency: number): void {
  for (const { name, size, a, v, u, gain, mostHz } of CELLS) {
    const population = network.population({
      label: name + ending,
      size,
      cellType: "Izhikevich",
      parameters: { a, b: 0.2, c: -65, d: 6, i_offset: 0, tau_syn_E: 1.7, tau_syn_I: 2.5 },
      initialValues: { v, u },
      expectedRateHz: Math.min(gain * frequency, mostHz),
    });
    network.record(population, "spikes").record(population, "v", { samplingIntervalMs: 1 });
  }
}

function retinaOf(
  chosen: ValuesOf<typeof PARAMETERS>,
): Pick<PopulationOptions, "cellType" | "parameters" | "repeatMs"> {
  const { input, frequency, recording, patch_x: x, patch_y: y, endless } = chosen;
  if (input === "poisson") {
    return {
      cellType: "SpikeSourcePoisson",
      parameters: { rate: frequency, start: INPUT_START_MS, duration: endless ? Infinity : INPUT_MS },
    };
  }
  if (input === "periodic") {
    const period = flashPeriodMs(frequency);
    const spike_times = Array.from(
      { length: Math.ceil(INPUT_MS / period) },
      (_, k) => INPUT_START_MS + k * period,
    );
    const repeatMs = endless ? spike_times.length * period : undefined;
    return { cellType: "SpikeSourceArray", parameters: { spike_times }, repeatMs };
  }
  if (!recording) throw new InputError("--set input", "retina input needs a file. Add --set recording=FILE.");
  const spike_times = {
    retina: resolve(recording),
    region: { x, y, width: PATCH, height: PATCH },
    pixels: RETINA_SIZE,
    polarity: "on",
    // Keeps a pixel's first event of each flash.
    dead_time_ms: 0.75 * (1000 / frequency),
    start_ms: INPUT_START_MS,
  } as const;
  const lastMs = endless
    ? readRetina(spike_times.retina, { region: spike_times.region }).summary.span_ms?.[1]
    : undefined;
  // A round lasts a whole number of flashes.
  const repeatMs =
    lastMs === undefined ? undefined : ((Math.floor((lastMs * frequency) / 1000) + 1) * 1000) / frequency;
  return { cellType: "SpikeSourceArray", parameters: { spike_times }, repeatMs };
}
