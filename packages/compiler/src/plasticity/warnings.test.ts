import { plasticityModel } from "@vspin/cells";
import { describe, expect, it } from "vitest";
import { plasticityDemand } from "./demand.ts";
import { stdp } from "./learner.fixture.ts";
import { checkLearning, learningLossWarnings } from "./warnings.ts";

const model = (timing: object, weight: object = {}) =>
  plasticityModel(
    stdp({ type: "SpikePairRule", ...timing }, { type: "AdditiveWeightDependence", ...weight }),
    "net",
  );
const scale = { ringShift: 5, weightGain: 1 };
const triplet = {
  type: "PfisterSpikeTriplet",
  tau_plus: 20,
  tau_minus: 20,
  tau_x: 100,
  tau_y: 100,
  A_plus: 0.1,
  A_minus: 0.1,
};

describe("checkLearning", () => {
  it("is silent about a rule that the board holds well", () => {
    expect(checkLearning(model({}), scale, "p")).toEqual([]);
    const facilitating = plasticityModel({ type: "FacilitatingSynapse", tau_p: 500, f: 0.0001 }, "net");
    expect(checkLearning(facilitating, { ...scale, toolchain: 4, timestepMs: 0.05 }, "p")).toEqual([]);
  });

  it("gives the requested and stored size of a step below one unit", () => {
    const [warning, ...rest] = checkLearning(model({ A_plus: 0.0005, A_minus: 0.0006 }), scale, "p");
    expect([warning.code, rest]).toEqual(["learning_step_below_unit", []]);
    expect(warning.message).toMatch(
      /potentiation is 0.0005, and is stored as 0; .*0.0006, and is stored as 0.000977/,
    );
  });

  it("names constants that move in their format", () => {
    const warnings = checkLearning(model({ type: "Vogels2011Rule", alpha: 0.0001 }), scale, "p");
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining("alpha of 0.0001 is stored as 0"),
    ]);
  });

  it("says when triplet terms have no amplitude", () => {
    expect(checkLearning(model(triplet), scale, "p").map(({ code }) => code)).toEqual([
      "triplet_terms_unused",
    ]);
  });

  it("refuses what the toolchain refuses", () => {
    expect(() => checkLearning(model({}), { ...scale, toolchain: 4, timestepMs: 0.1 }, "p")).toThrow(
      /step of 1 ms/,
    );
    expect(() => checkLearning(model({}, { w_max: 70 }), { ...scale, weightGain: 1024 }, "p")).toThrow(
      /below 64/,
    );
  });
});

it("reports only the losses that happened", () => {
  expect(learningLossWarnings({ forgotten: 0, wrapped: 0 }, "p")).toEqual([]);
  const codes = learningLossWarnings({ forgotten: 3, wrapped: 1 }, "p").map(({ code }) => code);
  expect(codes).toEqual(["post_spikes_forgotten", "trace_wrapped"]);
});

// History bytes, table bytes, header words and half words, from the sizes of sPyNNaker's structures.
it.each([
  [{}, [100, 2 * (4 + 2 * 154), 2, 1]],
  [{ type: "SpikeNearestPairRule" }, [68, 2 * (4 + 2 * 154), 1, 1]],
  [triplet, [132, 2 * (4 + 2 * 154) + 2 * (4 + 2 * 192), 2, 1]],
  [{ type: "Vogels2011Rule", alpha: 0.1 }, [100, 4 + 2 * 154, 2, 1]],
  [{ type: "RecurrentRule" }, [100, 2 * (4 + 4096), 2, 2]],
  [{ type: "RecurrentRule", dual_fsm: false }, [68, 2 * (4 + 4096), 1, 2]],
])("charges %o as the board lays it out", (timing, expected) => {
  expect(Object.values(plasticityDemand(model(timing), 1))).toEqual(expected);
});
