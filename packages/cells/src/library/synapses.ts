import { inputType, synapseShape } from "../helpers.ts";
import { positive } from "./membranes.ts";

export const exponential = synapseShape({
  parameters: { tau_syn: 5 },
  requires: positive("tau_syn"),
  // The first value is below the weight, so that the charge is weight * tau_syn at any time step.
  constants: { decay: "exp(-dt / tau_syn)", charge: "tau_syn / dt * (1 - decay)" },
  formats: { decay: "u0.32", charge: "u0.32" },
  state: { isyn: 0 },
  onInput: ["isyn += weight * charge"],
  value: "isyn",
  step: ["isyn *= decay"],
  // The largest u0.32 stands for 1.
  functions: {
    "core_decay()": "board_exp(-board_div(dt, tau_syn))",
    "core_charge(kept)": "board_div(tau_syn, dt) * (1 - 2 ** -32 - kept)",
  },
  onCore: {
    constants: { decay: "core_decay()", charge: "core_charge(decay)" },
    quirks: [
      {
        when: "board_div(dt, tau_syn) == 0 || core_charge(core_decay()) >= 1",
        message:
          "On a board the factor for arriving weights overflows, so these synapses do almost nothing. A slightly different time constant, of at most 32,768 steps, avoids that.",
      },
    ],
  },
});

export const delta = synapseShape({
  state: { isyn: 0 },
  onInput: ["isyn += weight"],
  value: "isyn",
  step: ["isyn = 0"],
});

export const alpha = synapseShape({
  parameters: { tau_syn: 0.5 },
  requires: positive("tau_syn"),
  constants: { decay: "exp(-dt / tau_syn)", slope: "dt / tau_syn ** 2" },
  formats: { decay: "u0.32", $_exp_response: "s16.15" },
  state: { $_response: 0, $_exp_response: 0, $_last_weight: 0 },
  onInput: [
    "$_last_weight = weight",
    "$_exp_response = $_exp_response * decay + 1",
    "$_response = ($_response + weight * slope) * (1 - 1 / $_exp_response)",
  ],
  value: "$_response * $_exp_response",
  step: ["$_response += $_last_weight * slope", "$_exp_response *= decay"],
  functions: { "core_slope()": "min(board_div(dt, board_mul(tau_syn, tau_syn)), 65536)" },
  onCore: {
    constants: { decay: "board_exp(-board_div(dt, tau_syn))", slope: "core_slope() - floor(core_slope())" },
    quirks: [
      {
        when: "core_slope() >= 1",
        message:
          "A board loses the whole part of dt / tau_syn ** 2, and responds far less or not at all. A time constant above the square root of the time step avoids that.",
      },
    ],
  },
  toolchain4: { quirks: [{ when: 1, message: "Toolchain 4 has no alpha synapse; toolchain 7's is used." }] },
});

export const current = inputType({ current: "sign * value" });

export const conductance = inputType({
  parameters: { e_rev: { excitatory: 0, inhibitory: -70 } },
  weightGain: 1024,
  units: { value: "uS" },
  typical: { value: [0, 4] },
  current: "value * (e_rev - v)",
  // The binaries round an inhibitory current down while it is still positive, and then subtract it.
  onCore: { current: "sign > 0 ? value * (e_rev - v) : -(value * (v - e_rev))" },
});

/** The weight is a charge, delivered over one step. */
export const charge = inputType({
  constants: { per_step: "1 / dt" },
  current: "sign * (value * per_step)",
  toolchain4: { current: "sign * value" },
  onCore: { constants: { per_step: "board_div(1, dt)" } },
});
