import { buildNetwork, type Network, type NetworkParameters, type Run } from "@vspin/api";
import { describe, expect, test } from "vitest";
import { describeRun } from "./microcircuit/network.ts";
import { BUILT_IN_NETWORKS } from "./networks.ts";

async function build(name: string, parameters: NetworkParameters = {}): Promise<Network> {
  const module = await BUILT_IN_NETWORKS.get(name)?.load();
  if (!module) throw new Error(`${name} is not built in`);
  return buildNetwork(module.default, parameters);
}

/** Neurons, sources, projections, and the expected synapses between neurons or from shared sources. */
function census({ populations, projections }: Network): number[] {
  const sizes = (neurons: boolean) =>
    populations.reduce((sum, { kind, size }) => sum + ((kind === "neuron") === neurons ? size : 0), 0);
  const synapses = projections.reduce((sum, { pre, post, connector }) => {
    if ("pConnect" in connector)
      return sum + connector.pConnect * populations[pre].size * populations[post].size;
    if (connector.type === "FixedNumberPreConnector") return sum + connector.n * populations[post].size;
    return sum + ("n" in connector ? connector.n : 0);
  }, 0);
  return [sizes(true), sizes(false), projections.length, Math.round(synapses)];
}

test.each<[string, NetworkParameters, number[]]>([
  ["basal-ganglia", { channels: 1 }, [2681, 27, 20, 677_162]],
  ["basal-ganglia", {}, [8043, 81, 80, 2_054_018]],
  ["lgn", {}, [140, 80, 7, 3365]],
  ["lgn", { nodes: 3 }, [420, 80, 39, 20_213]],
  ["bg-conductance", {}, [370, 420, 40, 11_000]],
  ["bg-conductance", { instances: 3, input: false }, [1110, 1110, 114, 33_000]],
  ["microcircuit", {}, [77_169, 0, 55, 298_880_968]],
  ["microcircuit", { scale: 0.1, drive: "poisson" }, [7717, 7717, 63, 2_988_807]],
])("%s with %o has the published size", async (name, parameters, expected) => {
  expect(census(await build(name, parameters))).toEqual(expected);
});

test("scaling the microcircuit down restores the mean input", async () => {
  const offset = async (parameters: NetworkParameters) => {
    const [first] = (await build("microcircuit", parameters)).populations;
    return first.kind === "neuron" ? first.parameters.i_offset : undefined;
  };
  expect(await offset({})).toBeCloseTo(0.56197, 4);
  expect(await offset({ drive: "poisson" })).toBe(0);
  expect(await offset({ scale: 0.25 })).toBeCloseTo(0.56197 - 0.5195 / 2, 3);
  expect(await offset({ scale: 0.25, drive: "poisson" })).toBeCloseTo((0.56197 - 0.5195) / 2, 3);
});

describe("a wrong parameter is refused with its cure", () => {
  test.each<[string, NetworkParameters, string]>([
    ["basal-ganglia", { chanels: 1 }, 'Did you mean "channels"?'],
    ["basal-ganglia", { channels: 2 }, "--set channels: got 2. Give 3 or 1."],
    ["basal-ganglia", { dopamine: 1.5 }, "Give a number from 0 to 1.3333."],
    ["lgn", { frequency: "10Hz" }, 'got "10Hz". Give a number'],
    ["lgn", { input: "retina" }, "Add --set recording=FILE."],
    ["lgn", { patch_x: 3 }, "Add --set input=retina."],
    ["bg-conductance", { instances: 1.5 }, "Give a whole number from 1 to 100."],
    ["microcircuit", { scale: 0 }, "--set scale"],
    ["microcircuit", { constructor: 1 }, "unknown parameter"],
  ])("%s with %o", async (name, parameters, message) => {
    await expect(build(name, parameters)).rejects.toThrow(message);
  });
});

test.each<[NetworkParameters, number]>([
  [{ scale: 0.1 }, 1],
  [{ scale: 0.1, drive: "poisson" }, 0],
  [{ scale: 0.2 }, 0],
])("the microcircuit with %o explains its silence in %d lines", async (parameters, lines) => {
  const run = { mapping: { network: await build("microcircuit", parameters) } } as Run;
  expect(describeRun(run)).toHaveLength(lines);
});
