import { threshold } from "../helpers.ts";
import { positive } from "./membranes.ts";

export const level = threshold({ parameters: { v_thresh: -50 }, spike: "v >= v_thresh" });

export const izhikevichPeak = threshold({ spike: "v >= 30" });

/** For cells that make their own action potential, and so have no reset. */
export const crossing = threshold({
  parameters: { v_thresh: -20 },
  spike: "v > v_thresh && before(v) <= v_thresh",
});

/** Maass's escape noise: the hazard grows exponentially with the voltage. */
export const stochastic = threshold({
  parameters: { v_thresh: -50, du_th: 0.5, tau_th: 20 },
  requires: positive("du_th", "tau_th"),
  constants: { sharpness: "1 / du_th", base_hazard: "dt / 10 / tau_th" },
  step: [
    "excess = (v - v_thresh) * sharpness",
    "chance = excess >= 5 ? 0.8 : (1 - exp(-(exp(excess) * base_hazard))) * 0.8",
  ],
  spike: "chance >= uniform()",
  quirks: [
    {
      when: 1,
      message:
        "The stochastic threshold follows its intended rule. The toolchain's source has a fault here, so a real board would probably fire at other rates.",
    },
  ],
});
