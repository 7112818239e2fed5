import { cellType, inputType, membrane, threshold } from "@vspin/api";
import { linearAlpha, wholeExponential } from "../frame/synapse-shapes.ts";
import { CURVE_FUNCTIONS, fall, sigmoid } from "./curves.ts";

// STN and GPe are in mS/cm2 and uA/cm2, with 1 uF/cm2; the others are in nS, pA and pF.

/** Unlike the board's conductance input it has no gain, since these weights are not small numbers of uS. */
const conductance = inputType({
  parameters: { e_rev: { excitatory: 0, inhibitory: -80 } },
  current: "value * (e_rev - v)",
});

/** Each gate's steady state, and what scales its distance from there: `/ tau`, or `* (1 / tau)` if that is simpler. */
const STN_GATES = [
  ["m", sigmoid(-40, -8), `/ (0.2 + 3 * ${sigmoid(-53, 0.7)})`],
  ["h", sigmoid(-45.5, 6.4), "* inactivation * (1 / 24.5)"],
  ["n", sigmoid(-41, -14), `* (${fall(-40, -40)} + ${fall(-40, 50)}) * (1 / 11)`],
  ["a", sigmoid(-45, -14.7), `/ (1 + ${sigmoid(-40, 0.5)})`],
  ["b", sigmoid(-90, 7.5), `* (${fall(-60, -30)} + ${fall(-40, 10)}) * (1 / 200)`],
  ["p", sigmoid(-56, -6.7), `/ (5 + 0.33 / (${fall(-27, -10)} + ${fall(-102, 15)}))`],
  ["q", sigmoid(-85, 5.8), "* inactivation * (1 / 400)"],
  ["c", sigmoid(-30.6, -5), `/ (45 + 10 / (${fall(-27, -20)} + ${fall(-50, 15)}))`],
  ["d1", sigmoid(-60, 7.5), `/ (400 + 500 / (${fall(-40, -15)} + ${fall(-20, 20)}))`],
  ["d2", "1 / (1 + exp((ca - 0.1) * 50))", "* (1 / 130)"],
  ["r", "1 / (1 + exp((0.17 - ca) * 12.5))", "* (1 / 2)"],
];

/** Otsuka et al. 2004. */
const subthalamic = membrane({
  parameters: { i_offset: 0 },
  functions: CURVE_FUNCTIONS,
  state: { v: -58, ca: 0.005, ...Object.fromEntries(STN_GATES.map(([gate, steady]) => [gate, steady])) },
  method: "rk4",
  derivatives: [
    `inactivation = ${fall(-50, -15)} + ${fall(-50, 16)}`,
    "i_na = 49 * m ** 3 * h * (v - 60)",
    "i_k = (57 * n ** 4 + 5 * a ** 2 * b + r ** 2) * (v + 90)",
    "i_ca = (15 * c ** 2 * d1 * d2 + 5 * p ** 2 * q) * (v - 13.05 * log(2000 / ca))",
    "dv/dt = i_offset + current - i_na - i_k - i_ca - 0.35 * (v + 60)",
    "dca/dt = -0.005182 * i_ca - 2 * ca",
    ...STN_GATES.map(([gate, steady, speed]) => `d${gate}/dt = (${steady} - ${gate}) ${speed}`),
  ],
});

/** Terman et al. 2002, in two half steps. */
const pallidal = membrane({
  parameters: { i_offset: 0 },
  functions: CURVE_FUNCTIONS,
  state: { v: -65, ca: 0.05, h: sigmoid(-58, 12), n: sigmoid(-50, -14), r: sigmoid(-70, 2) },
  method: "rk4",
  substeps: 2,
  derivatives: [
    `i_na = 120 * ${sigmoid(-37, -10)} ** 3 * h * (v - 55)`,
    "i_k = (30 * n ** 4 + 30 * ca / (ca + 30)) * (v + 80)",
    `i_ca = (0.5 * ${sigmoid(-57, -2)} ** 3 * r + 0.15 * ${sigmoid(-35, -2)} ** 2) * (v - 120)`,
    `speed = 0.05 / (0.05 + 0.27 * ${sigmoid(-40, 12)})`,
    "dv/dt = i_offset + current - 0.1 * (v + 55) - i_na - i_k - i_ca",
    "dca/dt = 0.0001 * (-i_ca - 20 * ca)",
    `dh/dt = speed * (${sigmoid(-58, 12)} - h)`,
    `dn/dt = speed * (${sigmoid(-50, -14)} - n)`,
    `dr/dt = (${sigmoid(-70, 2)} - r) * (1 / 30)`,
  ],
});

const nigral = membrane({
  parameters: { i_offset: 0 },
  state: { v: -70 },
  method: "rk4",
  derivatives: ["dv/dt = (i_offset + current - 16.7 * (v + 70)) * (1 / 250)"],
  onSpike: ["v = -60"],
  refractory: 2,
});

/** Izhikevich 2007. */
const mediumSpiny = membrane({
  parameters: { i_offset: 0 },
  state: { v: -80, u: 0 },
  method: "rk4",
  derivatives: [
    "dv/dt = ((v + 80) * (v + 25) - u + i_offset + current) * (1 / 50)",
    "du/dt = 0.01 * (-20 * (v + 80) - u)",
  ],
  onSpike: ["v = -55", "u += 150"],
});

/** Izhikevich 2007. */
const fastSpiking = membrane({
  parameters: { i_offset: 0 },
  state: { v: -55, u: 0 },
  method: "rk4",
  derivatives: [
    "dv/dt = ((v + 55) * (v + 40) - u + i_offset + current) * (1 / 20)",
    "du/dt = 0.2 * (0.025 * max(v + 55, 0) ** 3 - u)",
  ],
  onSpike: ["v = -45"],
});

const shared = { inputType: conductance, synapseShape: linearAlpha };
const twoReceptors = { background: { kind: "excitatory" }, inhibitory: {} } as const;
const threeReceptors = { ...twoReceptors, excitatory: {} };

export const CELLS = {
  STN: cellType({
    ...shared,
    name: "OtsukaSTN",
    membrane: subthalamic,
    threshold: "crossing",
    receptors: twoReceptors,
    parameters: { tau_syn_background: 2, tau_syn_I: 3 },
  }),
  GPe: cellType({
    ...shared,
    name: "TermanGPe",
    membrane: pallidal,
    threshold: "crossing",
    receptors: threeReceptors,
    parameters: { tau_syn_background: 2, tau_syn_E: 2.25, tau_syn_I: 75 },
  }),
  SNr: cellType({
    ...shared,
    name: "LeakySNr",
    membrane: nigral,
    threshold: threshold({ spike: "v >= -55" }),
    synapseShape: wholeExponential,
    receptors: threeReceptors,
    parameters: { tau_syn_background: 1.3, tau_syn_E: 1.3, tau_syn_I: 10 },
  }),
  MS: cellType({
    ...shared,
    name: "MediumSpiny",
    membrane: mediumSpiny,
    threshold: threshold({ spike: "v > 40" }),
    receptors: twoReceptors,
    parameters: { tau_syn_background: 1, tau_syn_I: 4 },
  }),
  FS: cellType({
    ...shared,
    name: "FastSpiking",
    membrane: fastSpiking,
    threshold: threshold({ spike: "v > 25" }),
    receptors: twoReceptors,
    parameters: { tau_syn_background: 1, tau_syn_I: 2 },
  }),
};
