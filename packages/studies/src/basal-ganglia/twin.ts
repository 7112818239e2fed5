import { cellType, membrane } from "@vspin/api";
import { wholeExponential } from "../frame/synapse-shapes.ts";

/** The cell as the paper's SpineML model steps it: forward Euler, with the whole weight added to the conductance. */
export const eulerIzhikevich = cellType({
  name: "Izhikevich_cond_euler",
  extends: "Izhikevich_cond",
  membrane: membrane({
    parameters: { a: 0.02, b: 0.2, c: -65, d: 2, i_offset: 0 },
    state: { v: -70, u: -14 },
    method: "euler",
    derivatives: ["dv/dt = 0.04 * v * v + 5 * v + 140 - u + i_offset + current", "du/dt = a * (b * v - u)"],
    onSpike: ["v = c", "u += d"],
  }),
  synapseShape: wholeExponential,
});
