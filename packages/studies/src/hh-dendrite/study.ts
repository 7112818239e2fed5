import { setImmediate } from "node:timers/promises";
import { Random, streamSeed } from "@vspin/api";
import { type Claim, experiment, tally, unjudged } from "../frame/claims.ts";
import { evenAxis, series } from "../frame/figures.ts";
import { pathOf } from "../frame/parameters.ts";
import { gather, type Setting, type Study } from "../frame/study.ts";
import type { Figure, Findings } from "../types.ts";
import { costTable } from "./cost.ts";
import { FEATURES, withinOneStep } from "./features.ts";
import { BUILT_IN_REFERENCE, type Reference, readReference } from "./reference.ts";
import {
  clampSomas,
  driveDendrite,
  type Format,
  type Response,
  STEP_MS,
  stimulate,
  XOR_STEPS,
} from "./trials.ts";

/** SpiNNaker's format, and that of its successor's prototype. */
const FORMATS: Format[] = ["s16.15", "float32"];
const XOR_INPUTS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
const XOR = "0, 1, 1, 0";

const parameters = { reference: pathOf("a folder with neuron-spikes.json, xor.json and fig6-features.json") };

export const study: Study<typeof parameters> = {
  title: "Hodgkin-Huxley cells, and a dendrite that computes XOR",
  source: "Ward and Rhodes 2022, doi:10.3389/fnins.2022.881598",
  parameters,
  // The runs are of a few cells each, so they share the calling thread.
  async conduct(setting, { reference: folder }) {
    const reference = folder ? readReference(folder) : BUILT_IN_REFERENCE;
    const experiments = [againstNeuron, xorByCurrent, xorBySynapses, firingFeatures, costTable];
    const parts: Partial<Findings>[] = [];
    for (const conduct of experiments) {
      parts.push(await conduct(reference, setting));
      setting.onProgress?.(parts.length / experiments.length);
      // Lets the caller's own events in, such as Ctrl-C.
      await setImmediate();
    }
    const notes = folder
      ? []
      : ["To compare every spike time, give the reference files with --set reference=FOLDER."];
    return gather([...parts, { notes }]);
  },
};

async function inEachFormat(claims: (format: Format) => Promise<Claim[]>): Promise<Claim[]> {
  const all: Claim[] = [];
  for (const format of FORMATS) {
    for (const claim of await claims(format)) all.push({ ...claim, claim: `${format}: ${claim.claim}` });
  }
  return all;
}

function sameSpikes(spikes: number[], wanted: number[] | undefined): boolean {
  return spikes.length === wanted?.length && spikes.every((time, i) => withinOneStep(time, wanted[i]));
}

async function againstNeuron({ neuron }: Reference): Promise<Partial<Findings>> {
  const which = neuron.every(({ count, known }) => known.length === count)
    ? "every spike"
    : "first and last spike";
  const claims = await inEachFormat(async (format) => {
    const spikes = await clampSomas(neuron, format);
    const matches = neuron.map(
      ({ count, known }, i) =>
        spikes[i].length === count && known.every(([index, time]) => withinOneStep(spikes[i][index], time)),
    );
    return [tally(`equal counts, ${which} within one step`, matches)];
  });
  return { checks: experiment("Constant current for 2 s, against NEURON", claims) };
}

/** Spikes in the first 100 ms are onset transients, which every active input causes. */
function outputOf(spikesMs: number[]): number {
  return Number(spikesMs.some((time) => time > 100));
}

function truthTable(claim: string, outputs: number[]): Claim {
  return { claim, expected: XOR, measured: outputs.join(", "), passed: outputs.join(", ") === XOR };
}

async function xorByCurrent({ xor }: Reference): Promise<Partial<Findings>> {
  const figures: Figure[] = [];
  const claims = await inEachFormat(async (format) => {
    const rows: Response[] = [];
    for (const [a, b] of XOR_INPUTS) {
      rows.push(
        await stimulate(
          { densities: new Float64Array(XOR_STEPS + 1).fill(35 * (a + b)), dendrite: {} },
          format,
        ),
      );
    }
    if (format === FORMATS[0]) {
      figures.push(traceFigure("XOR by current", { "One input": rows[1], "Both inputs": rows[3] }, 5000));
    }
    const outputs = truthTable(
      "outputs",
      rows.map(({ spikesMs }) => outputOf(spikesMs)),
    );
    if (!xor) return [outputs];
    const same = rows.map(
      ({ spikesMs, triggerSteps }, i) =>
        sameSpikes(spikesMs, xor[i].spikesMs) && `${triggerSteps}` === `${xor[i].triggerSteps}`,
    );
    return [outputs, tally("rows with the stored dCaAP steps and spikes", same)];
  });
  return { checks: experiment("XOR by current", claims), figures };
}

/** For each of the two inputs, 40 synapses of 20 arrival steps. */
function drawEvents(seed: number, draw: number): number[][][] {
  const random = new Random(streamSeed(seed, "xor", draw));
  const train = () => Array.from({ length: 20 }, () => 1 + Math.floor(random.uniform() * (XOR_STEPS - 1)));
  return [0, 1].map(() => Array.from({ length: 40 }, () => train().sort((a, b) => a - b)));
}

/** The four outputs for each set of events. All the cells run side by side, in one population. */
async function synapticTables(draws: number[][][][], format: Format): Promise<number[][]> {
  const cells = draws.flatMap((inputs) =>
    XOR_INPUTS.map((active) => inputs.flatMap((synapses, i) => (active[i] ? synapses : []))),
  );
  const outputs = (await driveDendrite(cells, format)).map(outputOf);
  return draws.map((_, draw) => outputs.slice(draw * XOR_INPUTS.length, (draw + 1) * XOR_INPUTS.length));
}

async function xorBySynapses({ events }: Reference, { seed, full }: Setting): Promise<Partial<Findings>> {
  const draws = Array.from({ length: full ? 101 : 21 }, (_, draw) => drawEvents(seed, draw));
  const claims = await inEachFormat(async (format) => {
    const tables = await synapticTables(draws, format);
    const usual = XOR_INPUTS.map((_, row) =>
      Number(2 * tables.filter((table) => table[row]).length > draws.length),
    );
    const right = tables.map((table) => table.join(", ") === XOR);
    return [
      ...(events
        ? [truthTable("outputs for the stored events", (await synapticTables([events], format))[0])]
        : []),
      truthTable(`outputs in most of ${draws.length} fresh draws`, usual),
      unjudged(
        "Random input now and then gives a stray spike.",
        tally("draws with all four outputs right", right),
      ),
    ];
  });
  return {
    checks: experiment("XOR by synapses", claims),
    notes: [
      "Ring buffers deliver summed weights, so the synapses add up, where each of the paper's saturates.",
    ],
  };
}

async function firingFeatures({ features }: Reference): Promise<Partial<Findings>> {
  const claims: Claim[] = [];
  const figures: Figure[] = [];
  const stored: boolean[] = [];
  for (const feature of FEATURES) {
    const { panel, claim, expected, shows } = feature;
    const responses: Response[] = [];
    for (const format of FORMATS) responses.push(await stimulate(feature, format));
    const spikes = responses.map(({ spikesMs }) => spikesMs);
    const measured = [...new Set(spikes.map(summarise))].join("; ");
    claims.push({ claim: `${panel}. ${claim}`, expected, measured, passed: spikes.every(shows) });
    figures.push(traceFigure(`${panel}. ${claim}`, { [FORMATS[0]]: responses[0] }));
    if (features && panel !== "D")
      stored.push(spikes.every((times) => sameSpikes(times, features.get(panel))));
  }
  if (features)
    claims.push(tally("Panels with the stored spike times (D is scaled, so not compared)", stored));
  return {
    checks: experiment(`Ten firing features, in ${FORMATS.join(" and ")} (times in ms)`, claims),
    figures,
  };
}

function summarise(spikes: number[]): string {
  if (spikes.length < 2) return spikes.length === 0 ? "no spike" : `one spike, at ${spikes[0]}`;
  return `${spikes.length} spikes, ${spikes[0]} to ${spikes.at(-1)}`;
}

function traceFigure(title: string, responses: Record<string, Response>, samples = Infinity): Figure {
  const lines = Object.entries(responses).map(([label, { voltage }]) =>
    series(label, voltage.subarray(0, samples)),
  );
  const x = evenAxis("Time (ms)", 0, STEP_MS, lines[0].values.length);
  return { kind: "lines", title, x, y: { label: "Soma (mV)" }, series: lines };
}
