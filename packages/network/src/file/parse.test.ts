import { fileURLToPath } from "node:url";
import { InputError, readData } from "@vspin/base";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { delayTicks } from "../ticks.ts";
import { parseNetwork, parseStep } from "./parse.ts";
import { networkToFile } from "./to-file.ts";

const SAMPLE = fileURLToPath(new URL("../samples/network-v1.yaml", import.meta.url));
const sample = readData(SAMPLE);

/** The sample with the field at a path, such as `steps.0.ms`, replaced. */
function parseChanged(path: string, value: unknown) {
  const file = structuredClone(sample);
  const names = path.split(".");
  const parent = names.slice(0, -1).reduce((fields, name) => Reflect.get(fields, name), file as object);
  Object.defineProperty(parent, names[names.length - 1], { value, enumerable: true });
  return parseNetwork(file, {
    source: "net.yaml",
    directory: fileURLToPath(new URL("../samples/.", import.meta.url)),
  });
}

describe("the stored sample of version 1", () => {
  const network = parseNetwork(sample, { source: SAMPLE });

  test("opens", () => {
    expect(network).toMatchObject({
      title: "Réseau d'essai",
      timestepMs: 0.5,
      timeScaleFactor: 2,
      warnings: [],
    });
    expect(network.populations).toMatchObject([
      { spikeTimes: { offsets: Uint32Array.of(0, 2, 2, 4), values: Float64Array.of(0.5, 1.5, 20, 1250.5) } },
      {
        neuronsPerCore: 2,
        parameters: { rate: Float64Array.of(5, 10, 15, 20), start: 10, duration: Infinity },
      },
      { schedule: { starts: { offsets: Uint32Array.of(0, 2, 4), values: Float64Array.of(0, 20, 0, 20) } } },
      { spikeTimes: { offsets: Uint32Array.of(0, 1, 1, 1, 3), values: Float64Array.of(2.5, 0, 11) } },
      { kind: "injector" },
      {
        neuronsPerCore: 32,
        parameters: { tau_m: 12.5, cm: 1, v_thresh: { parameters: { low: -55, high: -50 } } },
      },
      { cellType: "Restless", parameters: { i_offset: 0.25 } },
    ]);
    expect(network.projections).toMatchObject([
      { label: "input_to_cells", connector: { delays: Float64Array.of(1.5, 2, 10, 1) } },
      { pre: 1, post: 5, receptor: 0, weight: 0.01, delay: 1.5 },
      { label: "learning", plasticity: { weightCeiling: 1 } },
      { receptor: 1, seed: 3, connector: { pConnect: 0.5, allowSelfConnections: false } },
      { delay: 0.5, connector: { n: 6, withReplacement: false } },
      { connector: { post: Uint32Array.of(4, 0), weights: Float64Array.of(2.5, 0.5) } },
    ]);
    expect(network.currentSources[0].waveform).toEqual({
      type: "DCSource",
      amplitude: 0.5,
      start: 5,
      stop: Infinity,
    });
    expect(network.recorders[1]).toEqual({
      population: 5,
      variable: "v",
      neurons: Uint32Array.of(1),
      intervalTicks: 4,
    });
    expect(network.steps.map(({ op }) => op).join()).toBe("run,set,currents,run,reset,initialize,set,run");
  });

  test("survives a thread's boundary, and the way back through the file form", () => {
    expect(structuredClone(network)).toEqual(network);
    expect(parseNetwork(networkToFile(network), { source: SAMPLE })).toEqual({ ...network, files: [] });
  });

  test("takes further steps", () => {
    const step = parseStep(
      network,
      { op: "set", population: "cells", values: { cm: Float32Array.of(1, 2, 3, 4) } },
      "set",
    );
    expect(step).toEqual({ op: "set", population: 5, values: { cm: Float64Array.of(1, 2, 3, 4) } });
    expect(parseStep(network, { op: "run", ms: 0 }, "run")).toEqual({ op: "run", ms: 0 });
  });
});

test.each<[string, unknown, string]>([
  ["format_version", 2, "net.yaml: format_version: is 2, but this vspin reads only up to version 1"],
  ["timestep", 1, 'unknown field "timestep". Did you mean "timestep_ms"?'],
  ["timestep_ms", 0, "timestep_ms: must be at least 0.001"],
  ["neurons_per_core.IF_cond_ex", 5, 'Did you mean "IF_cond_exp"?'],
  ["populations.5.size", 1e12, "populations[5].size: must be at most 100000000"],
  ["populations.5.label", "noise", 'populations[5].label: "noise" is used twice'],
  ["populations.5.cell_type", "IF_cond_epx", 'Did you mean "IF_cond_exp"?'],
  ["populations.5.cell_type", "SpikeSourcePoison", 'Did you mean "SpikeSourcePoisson"?'],
  [
    "populations.5.parameters.tau_n",
    1,
    'net.yaml: populations[5].parameters.tau_n: unknown parameter "tau_n". Did you mean "tau_m"?',
  ],
  ["populations.5.parameters.constructor", 1, 'unknown parameter "constructor"'],
  ["populations.5.parameters.__proto__", 1, "this name is reserved"],
  ["populations.5.parameters.cm", [1, 2], "has 2 values for 4 neurons"],
  ["populations.5.parameters.cm", [1, "2", "3 nF", 4], 'cm[2]: expected a number, but found "3 nF"'],
  ["populations.5.parameters.cm", { distribution: "normal", mu: 1, sd: 1 }, 'cm.sd: unknown field "sd"'],
  [
    "populations.5.parameters.cm",
    { distribution: "normal_clipped", mu: 0, sigma: 1, low: 9 },
    "widen the bounds",
  ],
  ["populations.5.initial_values.u", 0, 'unknown state variable "u"'],
  ["populations.1.parameters.rate", -1, "rate: must be at least 0"],
  ["populations.0.parameters.spike_times", [[1], [2]], "has 2 lists for 3 neurons"],
  ["populations.0.parameters.spike_times", [1, -2], "spike_times[1]: must be at least 0"],
  ["populations.2.parameters.starts", [20, 0], "Put the times in order"],
  ["populations.3.size", 5, 'the recording gives 4 neurons, but "eye" has 5'],
  ["projections.0.connector.file", "none.csv", "none.csv: cannot read it: there is no such file"],
  ["projections.1.pre", "nois", 'projections[1].pre: unknown population "nois". Did you mean "noise"?'],
  ["projections.1.post", "noise", "is a spike source, which takes no input"],
  ["projections.1.receptor_type", "inhibitary", 'Did you mean "inhibitory"?'],
  ["projections.1.synapse.delay", -1, "synapse.delay: must be at least 0"],
  ["projections.1.synapse.wieght", 1, 'Did you mean "weight"?'],
  ["projections.1.connector.type", "OneToOne", 'unknown type "OneToOne"'],
  ["projections.4.connector.n", 21, "only 20 to choose from"],
  ["projections.5.connector.connections.1", [2, 0, 1, 1], 'connections[1]: pre: "outside" has no neuron 2'],
  ["projections.5.connector.connections.1", [1, 0], "has 2 numbers"],
  ["current_sources.0.neurons", [4], 'neurons[0]: "cells" has no neuron 4'],
  ["current_sources.1.parameters.times", [1], "has 2 entries for 1 times"],
  ["record.1.variables", ["w"], 'unknown variable "w"'],
  ["record.1.sampling_interval_ms", 0.7, "multiple of the time step"],
  ["steps.0.ms", 1e12, "Shorten the run"],
  ["steps.1", { op: "set", population: "cells", values: { v: 0 } }, '"initialize" step'],
])("refuses %s = %j", (path, value, message) => {
  expect(() => parseChanged(path, value)).toThrow(message);
});

test.each<[string, unknown, string]>([
  ["projections.1.synapse.delay", 1.7, "a delay of 1.7 ms is stored as 1.5 ms"],
  ["projections.1.synapse.delay", 0, "a delay of 0 ms is stored as 0.5 ms"],
  ["projections.5.connector.connections.1", [1, 0, 1, 1.1], "1 of 2 delays are rounded"],
  ["projections.1.synapse.weight", -1, "yet it excites"],
  ["projections.1.synapse.weight", { distribution: "normal", mu: 1, sigma: 1 }, "15.9% of its weights"],
  ["projections.1.synapse", {}, "has no weight"],
  ["current_sources.0.parameters.stop", 5, "never flows"],
  ["steps.0.ms", 20.1, "lasts 20.5 ms"],
])("warns of %s = %j", (path, value, message) => {
  expect(parseChanged(path, value).warnings).toEqual([
    { code: expect.any(String), message: expect.stringContaining(message) },
  ]);
});

test("accepts what sPyNNaker accepts", () => {
  const network = parseNetwork({
    populations: [{ label: "__proto__", size: 3, cell_type: "Izhikevich", parameters: { u: -13 } }],
    record: [0, 2].map((neuron) => ({ population: "__proto__", variables: "all", neurons: [neuron] })),
  });
  expect(network).toMatchObject({ timestepMs: 0.1, populations: [{ initialValues: { u: -13 } }] });
  expect(network.recorders).toContainEqual({
    population: 0,
    variable: "v",
    neurons: Uint32Array.of(0, 2),
    intervalTicks: 1,
  });
  expect([0, 0.15, 0.25, 1.7].map((ms) => delayTicks(ms, 0.1))).toEqual([1, 2, 2, 17]);
});

function pathsIn(value: unknown, prefix = ""): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, item]) => [
    prefix + name,
    ...pathsIn(item, `${prefix}${name}.`),
  ]);
}

test("any value in any field is accepted or refused with advice", () => {
  const odd = fc.constantFrom<unknown>(
    null,
    [],
    {},
    [[]],
    [null],
    [[1], 2],
    -1,
    0,
    Infinity,
    Number.NaN,
    "",
    "cells",
  );
  const change = fc.property(
    fc.constantFrom(...pathsIn(sample)),
    fc.oneof(odd, fc.jsonValue()),
    (path, value) => {
      try {
        parseChanged(path, value);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
  );
  fc.assert(change, { seed: 1, numRuns: 200 });
});

test("a number in quotes is that number, and the user's data is left as it was", () => {
  const file = (quote: (value: number) => number | string) => ({
    toolchain: quote(4),
    populations: [
      { label: "1", size: quote(2), cell_type: "IF_curr_exp", parameters: { cm: [quote(1), quote(2)] } },
    ],
    projections: [
      {
        pre: "1",
        post: "1",
        connector: { type: "FromListConnector", connections: [[0, 1].map(quote), [1, 0].map(quote)] },
        synapse: { weight: { distribution: "normal", mu: quote(0.5), sigma: quote(0.01) }, delay: quote(2) },
      },
    ],
  });
  const quoted = file(String);
  expect(parseNetwork(quoted)).toEqual(parseNetwork(file(Number)));
  expect(quoted).toEqual(file(String));
});
