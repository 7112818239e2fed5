import { membrane } from "../helpers.ts";

/** The `requires` of parameters that something is divided by. */
export function positive(...names: string[]): { that: string; message: string }[] {
  return names.map((name) => ({ that: `${name} > 0`, message: "Give it a value above 0." }));
}

export const leaky = membrane({
  parameters: { tau_m: 20, cm: 1, v_rest: -65, v_reset: -65, tau_refrac: 0.1, i_offset: 0 },
  requires: [
    ...positive("tau_m", "cm"),
    { that: "tau_refrac >= 0", message: "Give it a value of 0 or more." },
  ],
  constants: { resistance: "tau_m / cm", membrane_decay: "exp(-dt / tau_m)" },
  state: { v: -65 },
  refractory: "tau_refrac",
  step: [
    "v_target = (current + i_offset) * resistance + v_rest",
    "v = v_target - membrane_decay * (v_target - v)",
  ],
  onSpike: ["v = v_reset"],
  onCore: {
    constants: { resistance: "board_div(tau_m, cm)", membrane_decay: "board_exp(-board_div(dt, tau_m))" },
  },
});

/** Sums its input without a leak, and never falls below `v_reset`. */
export const perfect = membrane({
  parameters: { tau_m: 1, cm: 1, v_reset: 0, tau_refrac: 1, i_offset: 0 },
  requires: leaky.requires,
  constants: { resistance: "tau_m / cm" },
  state: { v: 0 },
  refractory: "tau_refrac",
  step: ["v = max(v + (current + i_offset) * resistance, v_reset)"],
  onSpike: ["v = v_reset"],
  onCore: { constants: { resistance: "board_div(tau_m, cm)" } },
});

/** One midpoint step. The binaries multiply the factors of `half_du` in another order than their source. */
function izhikevichStep(halfDu: string): string[] {
  return [
    "drive = 140 + (current + i_offset) - u",
    "slope = drive + quadratic(v)",
    "v_mid = v + h * slope / 2",
    `half_du = ${halfDu} / 2`,
    "mid_slope = drive - half_du + quadratic(v_mid)",
    "v += h * mid_slope",
    "u += a * h * (b * v_mid - u - half_du)",
    "h = dt",
  ];
}

export const izhikevich = membrane({
  parameters: { a: 0.02, b: 0.2, c: -65, d: 2, i_offset: 0 },
  state: { v: -70, u: -14, h: "dt" },
  units: { u: "mV/ms", h: "ms" },
  functions: { "quadratic(x)": "(5 + 0.04 * x) * x" },
  typical: { v: [-96, -32], u: [-64, 64], slope: [-64, 64], mid_slope: [-64, 64] },
  step: izhikevichStep("h * (b * v - u) * a"),
  // The step after a spike is longer, to make up for the part of this one that the reset cut off.
  onSpike: ["v = c", "u += d", "h = dt * truncated(1.85)"],
  toolchain4: { step: izhikevichStep("h * a * (b * v - u)") },
  onCore: { step: izhikevichStep("h * a * (b * v - u)") },
});
