import type { WeightDefinition } from "./definitions.ts";

const BOUNDED = {
  parameters: { w_min: 0, w_max: 1, A_plus: 0.01, A_minus: 0.01 },
  requires: [
    {
      that: "w_max >= 0",
      message: "w_max must not be negative: give magnitudes, for the receptor gives the sign.",
    },
    { that: "w_min <= w_max", message: "w_min must not be above w_max." },
  ],
};

// Toolchain 4 sums the changes since the last pre spike, scales them once and clamps once.

const additive: WeightDefinition = {
  ...BOUNDED,
  potentiate: ["w = min(w + A_plus * x, w_max)"],
  depress: ["w = max(w - A_minus * x, w_min)"],
  toolchain_4: {
    constants: { up: "A_plus * w_max", down: "A_minus * w_max" },
    sums: ["gain", "loss"],
    potentiate: ["gain = gain + x"],
    depress: ["loss = loss + x"],
    finish: ["w = min(max(w + up * gain - down * loss, w_min), w_max)"],
  },
};

const multiplicative: WeightDefinition = {
  ...BOUNDED,
  factors: ["A_plus", "A_minus"],
  potentiate: ["w = w + (w_max - w) * A_plus * x"],
  depress: ["w = w - (w - w_min) * A_minus * x"],
};

/** Unlike the plain additive rule's, its amplitudes are fractions of `w_max` on both toolchains. */
const additiveTriplet: WeightDefinition = {
  ...BOUNDED,
  parameters: { ...BOUNDED.parameters, A3_plus: 0.01, A3_minus: 0.01 },
  constants: {
    up: "A_plus * w_max",
    down: "A_minus * w_max",
    up3: "A3_plus * w_max",
    down3: "A3_minus * w_max",
  },
  potentiate: ["w = min(w + up * x + up3 * x3, w_max)"],
  depress: ["w = max(w - down * x - down3 * x3, w_min)"],
  toolchain_4: {
    sums: ["gain", "loss", "gain3", "loss3"],
    potentiate: ["gain = gain + x", "gain3 = gain3 + x3"],
    depress: ["loss = loss + x", "loss3 = loss3 + x3"],
    finish: ["w = min(max(w + up * gain + up3 * gain3 - down * loss - down3 * loss3, w_min), w_max)"],
  },
};

export const WEIGHT_RULES: Record<string, WeightDefinition> = {
  AdditiveWeightDependence: additive,
  MultiplicativeWeightDependence: multiplicative,
  WeightDependenceAdditiveTriplet: additiveTriplet,
};
