import { InputError } from "@vspin/base";
import { describe, expect, it } from "vitest";
import { plasticityModel } from "./model.ts";

const stdp = (timing: object, weight: object = {}) => ({
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule", ...timing },
  weight_dependence: { type: "AdditiveWeightDependence", ...weight },
});
const applying = (...apply: string[]) => stdp({ type: { extends: "SpikePairRule", pre: { apply } } });

function refusal(synapse: object): string {
  try {
    plasticityModel(synapse, "net.yaml: synapse");
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return "accepted";
}

describe("plasticityModel", () => {
  it("fills in sPyNNaker's defaults, and can cross threads", () => {
    const model = plasticityModel(stdp({ A_plus: 0.2 }, { w_max: 5 }), "net");
    expect(model.parameters).toEqual({
      tau_plus: 20,
      tau_minus: 20,
      A_plus: 0.2,
      A_minus: 0.01,
      w_min: 0,
      w_max: 5,
    });
    expect(model.weightCeiling).toBe(5);
    expect(structuredClone(model)).toEqual(model);
  });

  it.each<[object, string]>([
    [
      { type: "STDPMechanisn" },
      'synapse.type: unknown synapse type "STDPMechanisn". Did you mean "STDPMechanism"?',
    ],
    [{ type: "STDPMechanism" }, "synapse.timing_dependence: this is missing"],
    [{ ...stdp({}), dendritic_delay_fraction: 0.5 }, "the whole delay is dendritic"],
    [
      stdp({ type: "SpikePairRul" }),
      'timing_dependence.type: unknown rule "SpikePairRul". Did you mean "SpikePairRule"?',
    ],
    [stdp({ type: "constructor" }), "unknown rule"],
    [stdp({ tau_pluss: 3 }), 'tau_pluss: unknown parameter "tau_pluss". Did you mean "tau_plus"?'],
    [stdp({ tau_plus: 0 }), "timing_dependence.tau_plus: must be above 0"],
    [stdp({ tau_plus: "long" }), "tau_plus: expected a number"],
    [stdp({ type: "Vogels2011Rule" }), "timing_dependence.alpha: this is missing"],
    [stdp({}, { w_min: 2 }), "weight_dependence: w_min must not be above w_max"],
    [stdp({ A_plus: 1 }, { A_plus: 2 }), "Give it once"],
    [{ type: "FacilitatingSynapse", tau_p: 0, f: 0.1 }, "tau_p must be above 0"],
    [{ type: { pre: {} } }, "type.deliver: this is missing"],
    [{ type: { deliver: "w", pre: { apply: ["depress(1)"] } } }, "has a weight rule"],
    [stdp({ type: { pre: { traces: { w: 0 } } } }), 'traces.w: the name "w" is taken'],
    [stdp({ type: { constants: { k: "1 / 0" } } }), "constants.k: comes to Infinity"],
    [stdp({ type: { pre: { update: ["a = since_post"] } } }), '"since_post" has no value here'],
    [applying("r = 0"), '"r" cannot be changed here'],
    [applying("spare = 1"), '"spare" is set but never used'],
    [applying("if (o > 1) a = 1", "depress(a)"), "no value unless the condition holds"],
    [applying("depres(o)"), 'Did you mean "depress"?'],
    [applying("depress(o, o, o)"), "depress takes 1 or 2 values, not 3"],
    [applying("depress(decay(since_post, o))"), '"o" has no value here'],
    [applying("dr/dt = -r"), "a rule runs only at spikes"],
    [applying("depress(process.exit(1))"), 'unexpected "."'],
    [applying(`depress(${"o + ".repeat(5000)}o)`), "may have 1000 characters"],
  ])("refuses mistake %#", (synapse, message) => {
    expect(refusal(synapse)).toContain(message);
  });

  it("points at a mistake in its equation", () => {
    expect(
      refusal(applying("if (since_post > 0) depress(o * decay(since_post, tau_minos))")).split("\n"),
    ).toEqual([
      'net.yaml: synapse.timing_dependence.type.pre.apply[0]: unknown name "tau_minos". Did you mean "tau_minus"?',
      "    ...ince_post > 0) depress(o * decay(since_post, tau_minos))",
      "                                                    ^",
    ]);
  });
});
