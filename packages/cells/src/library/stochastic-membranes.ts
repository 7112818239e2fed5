/**
 * Neurons that sample. Each has a chance `prob` of firing, and once it has fired it fires in every tick of its
 * refractory time, during which it loses its input. None takes in current sources.
 */
import type { ComponentDefinition } from "../definition.ts";
import { positive } from "./membranes.ts";

type Membrane = ComponentDefinition<"membrane">;

/** The binaries hold times as u16.16. */
const CORE_FUNCTIONS = {
  "held(x)": "round(x * 65536)",
  "core_ratio(x, y)": "floor(held(x) * 65536 / held(y)) / 65536",
};

/** `own.step` works out `v` and `chance`, and may read `firing`. `time` is the parameter that says for how long it fires. */
function sampler(time: string, own: Membrane): Membrane {
  const steps = `ceil(core_ratio(${time}, dt))`;
  return {
    ...own,
    sample: "after",
    constants: { ...own.constants, burst_steps: `max(1, ceil(${time} / dt - 1e-9))`, ln2: "log(2)" },
    state: { ...own.state, ex_input: 0, in_input: 0, prob: 0, refract_init: 0 },
    formats: { burst_steps: "integer", refract_init: "integer", prob: "u0.32" },
    units: { ex_input: "mV", in_input: "mV", refract_init: "steps" },
    functions: CORE_FUNCTIONS,
    step: [
      "ex_input = value_exc",
      "in_input = value_inh",
      "firing = refract_init > 0",
      ...(own.step ?? []),
      "prob = firing ? 0 : chance",
    ],
    on_spike: [...(own.on_spike ?? []), "refract_init = (refract_init > 0 ? refract_init : burst_steps) - 1"],
    on_core: {
      constants: { ...own.on_core?.constants, burst_steps: `${steps} > 0 ? ${steps} : 2 ** 31 - 1` },
      quirks: [
        ...(own.on_core?.quirks ?? []),
        {
          when: `${steps} == 0`,
          message: `On a board the count of refractory steps wraps, so a cell that has fired never stops. A ${time} of one step avoids that.`,
        },
      ],
    },
  };
}

const GAIN_TIMES_POWER = "exp(min(v * ln2 + log_gain, 0))";
const NOT_NEGATIVE = [{ that: "tau_refrac >= 0", message: "Give it a value of 0 or more." }];

/** The chance is `2 ** v / tau`, and `v` is this tick's input alone. */
export const stochasticExp = sampler("tau", {
  parameters: { tau: 10, bias: 0 },
  requires: positive("tau"),
  constants: { log_gain: "-log(tau)" },
  state: { v: 0 },
  step: ["v = firing ? 0 : bias + ex_input - in_input", `chance = ${GAIN_TIMES_POWER}`],
  on_core: {
    constants: { log_gain: "log(max(core_ratio(1, tau) - floor(core_ratio(1, tau)), 2 ** -32))" },
    quirks: [
      {
        when: "core_ratio(1, tau) >= 1",
        message:
          "A board loses the whole part of 1 / tau, and fires far less or not at all. A tau above 1 avoids that.",
      },
    ],
  },
});

/** The chance is `tau * 2 ** v`, and `v` sums its input until the cell fires. `v_init` carries it on, from `v_reset` up. */
export const stochasticExpStable = sampler("tau_refrac", {
  parameters: { v_reset: 0, tau: 0.1, tau_refrac: 1, bias: 0 },
  requires: [...positive("tau"), ...NOT_NEGATIVE],
  constants: { log_gain: "log(tau)", certain: 0 },
  state: { v: 0, v_init: "v" },
  step: [
    "v = firing ? v_init : v_init + bias + ex_input - in_input",
    "if (!firing) v_init = max(v, v_reset)",
    `chance = certain ? 1 : ${GAIN_TIMES_POWER}`,
  ],
  on_spike: ["if (refract_init <= 0) v_init = v_reset"],
  on_core: {
    constants: { log_gain: "log(max(held(tau) / 65536, 2 ** -32))", certain: "tau > 2 ** (1 / 16)" },
    quirks: [
      {
        when: "tau > 2 ** (1 / 16)",
        message:
          "On a board such a cell fires in every tick, whatever its voltage. Halve tau until it is at most 1, and raise v_init and v_reset by 1 each time.",
      },
    ],
  },
});

/** The chance is `2 ** -(2 ** (-alpha * v))`, a sigmoid. The bias is subtracted. */
export const stochasticSigma = sampler("tau_refrac", {
  parameters: { tau_refrac: 1, alpha: 1, bias: 0 },
  requires: NOT_NEGATIVE,
  state: { v: 0 },
  step: [
    "v = firing ? 0 : ex_input - in_input - bias",
    "chance = exp(-ln2 * exp(min(-(v * alpha) * ln2, 10)))",
  ],
});
