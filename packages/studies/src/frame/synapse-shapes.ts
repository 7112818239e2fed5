import { synapseShape } from "@vspin/api";

/** `w exp(-t / tau)`. The board's exponential synapse starts a little below w, to keep the charge. */
export const wholeExponential = synapseShape({
  parameters: { tau_syn: 5 },
  constants: { decay: "exp(-dt / tau_syn)" },
  state: { g: 0 },
  onInput: ["g += weight"],
  value: "g",
  step: ["g *= decay"],
});

/** `w (t / tau) exp(1 - t / tau)`, stepped exactly. It peaks at w and adds linearly, as the board's does not. */
export const linearAlpha = synapseShape({
  parameters: { tau_syn: 5 },
  constants: { decay: "exp(-dt / tau_syn)", slope: "exp(1) * dt / tau_syn" },
  state: { g: 0, rise: 0 },
  onInput: ["rise += weight * slope"],
  value: "g",
  step: ["g = (g + rise) * decay", "rise *= decay"],
});
