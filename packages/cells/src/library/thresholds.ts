import { threshold } from "../helpers.ts";
import { positive } from "./membranes.ts";

export const level = threshold({ parameters: { v_thresh: -50 }, spike: "v >= v_thresh" });

export const izhikevichPeak = threshold({ spike: "v >= 30" });

/** For cells that make their own action potential, and so have no reset. */
export const crossing = threshold({
  parameters: { v_thresh: -20 },
  spike: "v > v_thresh && before(v) <= v_thresh",
});

/** At or above `v_thresh`, the cell fires with the chance `p_thresh` in each tick. */
export const fixedChance = threshold({
  parameters: { v_thresh: 1, p_thresh: 1 },
  requires: [{ that: "p_thresh >= 0 && p_thresh <= 1", message: "Give it a value from 0 to 1." }],
  formats: { p_thresh: "u0.32" },
  spike: "v >= v_thresh && uniform() < p_thresh",
});

/** Maass's escape noise: the hazard grows exponentially with the voltage. */
export const stochastic = threshold({
  parameters: { v_thresh: -50, du_th: 0.5, tau_th: 20 },
  requires: positive("du_th", "tau_th"),
  constants: { sharpness: "1 / du_th", base_hazard: "dt / 10 / tau_th", sign_lost: 0 },
  step: [
    "excess = (v - v_thresh) * sharpness",
    "chance = excess >= 5 ? 0.8 : (1 - exp(-(exp(excess) * base_hazard))) * 0.8",
  ],
  spike: "chance >= uniform()",
  onCore: {
    constants: {
      sharpness: "board_div(1, du_th)",
      base_hazard: "board_mul(board_div(1, tau_th), board_div(dt, 10))",
      sign_lost: 1,
    },
    // Without its sign the chance is negative, which the binary reads as a large unsigned number.
    step: [
      "excess = (v - v_thresh) * sharpness",
      "hazard = exp(excess) * base_hazard",
      "chance = excess >= 5 ? 0.8 : sign_lost ? exp(hazard) > 1 : (1 - exp(-hazard)) * 0.8",
    ],
    quirks: [
      {
        when: 1,
        message:
          "On a board the stochastic threshold lacks a sign, so the cell fires for certain as soon as its chance is above 0, a few du_th below v_thresh. No parameter avoids that.",
      },
    ],
  },
  toolchain4: {
    quirks: [
      {
        when: 1,
        message:
          "The stochastic threshold follows its intended rule. Toolchain 4 leaves out one of its parameters, so a real board would probably fire at other rates.",
      },
    ],
  },
});
