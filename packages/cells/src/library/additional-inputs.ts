import { additionalInput } from "../helpers.ts";
import { positive } from "./membranes.ts";

export const calcium = additionalInput({
  parameters: { tau_ca2: 50, i_alpha: 0.1 },
  requires: positive("tau_ca2"),
  constants: { calcium_decay: "exp(-dt / tau_ca2)" },
  state: { i_ca2: 0 },
  units: { i_ca2: "nA" },
  step: ["i_ca2 *= calcium_decay"],
  current: "-i_ca2",
  onSpike: ["i_ca2 += i_alpha"],
  onCore: { constants: { calcium_decay: "board_exp(-board_div(dt, tau_ca2))" } },
});

/**
 * The spiking elementary motion detector. The first excitatory receptor passes no current: its value at the
 * moment when the second becomes active is the second's gain.
 */
export const motionDetector = additionalInput({
  parameters: { scaling_factor: 1 },
  state: { multiplicator: 0, exc2_old: 0 },
  step: [
    "active = isyn_exc2 >= truncated(0.001)",
    "if (active && multiplicator == 0 && exc2_old < 1 / 32768) multiplicator = isyn_exc",
    "if (!active) multiplicator = 0",
    "exc2_old = isyn_exc2",
  ],
  current: "isyn_exc2 * multiplicator * scaling_factor",
  onCore: { current: "isyn_exc2 * scaling_factor * multiplicator" },
});

/** The motion detector's current, from its state before the step. */
export const GATED_CURRENT =
  "isyn_exc2 * scaling_factor * (isyn_exc2 < truncated(0.001) ? 0 : multiplicator == 0 && exc2_old == 0 ? isyn_exc : multiplicator)";
