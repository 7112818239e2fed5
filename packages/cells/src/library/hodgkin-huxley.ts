import type { ComponentDefinition, MembraneTraits } from "../definition.ts";
import { membrane } from "../helpers.ts";
import { positive } from "./membranes.ts";

// After Ward and Rhodes 2022. Currents are densities in uA/cm2 and conductances in mS/cm2, with 1 uF/cm2.

type Membrane = ComponentDefinition<"membrane"> & MembraneTraits;

/** Each gate's table of exp(-dt / tau): entry i is at tau = (i + first) / perMs. */
const GATES = [
  { gate: "m", perMs: 1000, first: 1, size: 509 },
  { gate: "h", perMs: 100, first: 99, size: 801 },
  { gate: "n", perMs: 100, first: 64, size: 516 },
];

function perGate<Value>(
  make: (gate: (typeof GATES)[number]) => Record<string, Value>,
): Record<string, Value> {
  return Object.assign({}, ...GATES.map(make));
}

const RATES = {
  // Near 0 the quotient is 0 / 0, so its series stands in.
  "ramp(x)": "abs(x) < 2 ? 10 + x / 2 + x * x / 120 * (1 - x * x / 6000) : x / (1 - exp(-x / 10))",
  "alpha_m(x)": "ramp(x + 40) / 10",
  "beta_m(x)": "4 * exp(-(x + 65) / 18)",
  "alpha_h(x)": "0.07 * exp(-(x + 65) / 20)",
  "beta_h(x)": "1 / (1 + exp(-(x + 35) / 10))",
  "alpha_n(x)": "ramp(x + 55) / 100",
  "beta_n(x)": "0.125 * exp(-(x + 65) / 80)",
  ...perGate(({ gate }) => ({
    [`tau_of_${gate}(x)`]: `1 / (alpha_${gate}(x) + beta_${gate}(x))`,
    [`inf_of_${gate}(x)`]: `alpha_${gate}(x) * tau_of_${gate}(x)`,
  })),
};

const GATE_TABLES = perGate(({ gate, perMs, first, size }) => ({
  [`inf_${gate}`]: { size: 200, entry: `inf_of_${gate}(i - 100)` },
  [`tau_${gate}`]: { size: 200, entry: `tau_of_${gate}(i - 100)` },
  [`decay_${gate}`]: { size, entry: `exp(-dt / ((i + ${first}) / ${perMs}))` },
}));

function gateStep({ gate, perMs, first }: (typeof GATES)[number], tables: boolean): string[] {
  const approach = `${gate} = ${gate}_goal + (${gate} - ${gate}_goal) * ${gate}_kept`;
  if (tables) {
    return [
      `${gate}_goal = inf_${gate}(v + 100)`,
      `${gate}_kept = decay_${gate}(${perMs} * tau_${gate}(v + 100) - ${first})`,
      approach,
    ];
  }
  return [
    `${gate}_opening = alpha_${gate}(v)`,
    `${gate}_rate = ${gate}_opening + beta_${gate}(v)`,
    `${gate}_goal = ${gate}_opening / ${gate}_rate`,
    `${gate}_kept = exp(-${gate}_rate / per_step)`,
    approach,
  ];
}

/** Backward Euler for the voltage with the gates frozen, then an exponential step for the gates. */
function somaStep(tables: boolean, coupled: boolean): string[] {
  return [
    "open_na = m * m * m * h",
    "open_k = n * n * (n * n)",
    "g_total = g_na * open_na + g_k * open_k + g_leak",
    "j_total = g_na * (e_na - v) * open_na + g_k * (e_k - v) * open_k + g_leak * (e_leak - v) + (j_offset + current * density)",
    ...(coupled ? ["g_total += g_c", "j_total += g_c * (v_dend - v)"] : []),
    "v += j_total / (per_step + g_total)",
    ...GATES.flatMap((gate) => gateStep(gate, tables)),
  ];
}

const BUILT_FOR_ONE_STEP = {
  that: "dt == 0.1",
  message: "Set the time step to 0.1 ms, which this cell is built for.",
};

export function hodgkinHuxley(tables: boolean): Membrane {
  const fractions = (gate: string) => [
    gate,
    `${gate}_goal`,
    `${gate}_kept`,
    ...(tables ? [`inf_${gate}`, `decay_${gate}`] : []),
  ];
  const equations = membrane({
    rounding: "nearest",
    parameters: {
      g_na: 120,
      g_k: 36,
      g_leak: 0.3,
      e_na: 50,
      e_k: -77,
      e_leak: -54.3,
      area: 10000,
      i_offset: 0,
    },
    requires: [...positive("area"), BUILT_FOR_ONE_STEP],
    constants: { density: "1e5 / area", j_offset: "i_offset * density", per_step: "1 / dt" },
    functions: RATES,
    tables: tables ? GATE_TABLES : {},
    state: { v: -65, ...perGate(({ gate }) => ({ [gate]: `inf_of_${gate}(v)` })) },
    formats: perGate(({ gate }) =>
      Object.fromEntries(fractions(gate).map((name) => [name, "u0.32" as const])),
    ),
    step: somaStep(tables, false),
  });
  return { ...equations, costly: true };
}

/** The dendritic calcium action potential lasts this many steps. */
const WAVEFORM_STEPS = 777;

const WAVEFORM = {
  tables: {
    rise: { size: WAVEFORM_STEPS + 1, entry: "i == 0 ? 0.001 : grown(rise[i - 1], 3)" },
    fall: { size: WAVEFORM_STEPS + 1, entry: "i < 210 ? 0 : i == 210 ? 0.001 : grown(fall[i - 1], 0.4)" },
    waveform: { size: WAVEFORM_STEPS + 1, entry: "rise[i] - fall[i]" },
  },
  functions: { "grown(x, tau)": "x * exp(dt / tau * (1 - 2 * x))" },
};

/** A soma as above, driven one way by a dendrite whose action potential shrinks as its input grows. */
export function twoCompartment(tables: boolean): Membrane {
  const soma = hodgkinHuxley(tables);
  return {
    ...soma,
    compartments: { soma: "v", dendrite: "v_dend" },
    parameters: {
      ...soma.parameters,
      g_dend: 1,
      e_dend: -70,
      g_c: 0.1,
      dcaap_threshold: -36,
      dcaap_strength: 300,
      dcaap_refractory: 200,
      i_offset_dendrite: 0,
    },
    constants: {
      ...soma.constants,
      j_offset_dendrite: "i_offset_dendrite * density",
      ready_age: "round(dcaap_refractory / dt)",
      oldest_age: `ready_age + ${WAVEFORM_STEPS}`,
    },
    functions: { ...soma.functions, ...WAVEFORM.functions },
    tables: { ...soma.tables, ...WAVEFORM.tables },
    state: { ...soma.state, v_dend: -65, age: "oldest_age", amplitude: 0 },
    formats: { ...soma.formats, age: "integer", ready_age: "integer", oldest_age: "integer" },
    units: { age: "steps", amplitude: "uA/cm2" },
    step: [
      "age = min(age + 1, oldest_age)",
      "triggered = age >= ready_age && v_dend > dcaap_threshold",
      "if (triggered) age = 0",
      "if (triggered) amplitude = dcaap_strength * exp(-((v_dend - dcaap_threshold) * (1 / 11.7)))",
      `j_calcium = age < ${WAVEFORM_STEPS} ? amplitude * waveform[age] : 0`,
      "j_dendrite = j_offset_dendrite + current_dendrite * density",
      "v_dend += (g_dend * (e_dend - v_dend) + j_dendrite + j_calcium) / (per_step + g_dend)",
      ...somaStep(tables, true),
    ],
  };
}
