import type { CellDefinition, ComponentDefinition, Role } from "../definition.ts";
import { calcium, GATED_CURRENT, motionDetector } from "./additional-inputs.ts";
import { hodgkinHuxley, twoCompartment } from "./hodgkin-huxley.ts";
import { izhikevich, leaky, perfect } from "./membranes.ts";
import { stochasticExp, stochasticExpStable, stochasticSigma } from "./stochastic-membranes.ts";
import { alpha, charge, conductance, current, delta, exponential } from "./synapses.ts";
import { crossing, fixedChance, izhikevichPeak, level, stochastic } from "./thresholds.ts";

/** The components that a cell can name. */
export const COMPONENTS: { [R in Role]: Record<string, ComponentDefinition<R>> } = {
  membrane: {
    leaky,
    perfect,
    izhikevich,
    stochastic_exp: stochasticExp,
    stochastic_exp_stable: stochasticExpStable,
    stochastic_sigma: stochasticSigma,
    hodgkin_huxley: hodgkinHuxley(true),
    hodgkin_huxley_no_tables: hodgkinHuxley(false),
    two_compartment: twoCompartment(true),
    two_compartment_no_tables: twoCompartment(false),
  },
  input_type: { current, conductance, charge, none: { current: 0 } },
  synapse_shape: { exponential, delta, alpha },
  threshold: { static: level, izhikevich: izhikevichPeak, crossing, stochastic, fixed_chance: fixedChance },
  additional_input: { none: { current: 0 }, calcium, motion_detector: motionDetector },
};

/** What a cell has unless it says otherwise. */
export const DEFAULT_CELL = {
  membrane: "leaky",
  input_type: "current",
  synapse_shape: "exponential",
  threshold: "static",
  additional_input: "none",
  receptors: { excitatory: {}, inhibitory: {} },
} satisfies CellDefinition;

const dual = { excitatory: {}, excitatory2: {}, inhibitory: {} };
/** The binaries record the gated current as `gsyn_exc`, so there it is the receptors' value. */
const detectorInput = (value: string | number) => ({
  input_type: "none",
  synapse_shape: { extends: "exponential", on_core: { value } },
});
/** sPyNNaker has one reversal potential for both excitatory receptors. */
const secondConductance = {
  extends: "conductance",
  constants: { reversal: "e_rev == 0 ? e_rev_E : e_rev" },
  current: "value * (reversal - v)",
};
/** The binary of `IF_trunc_delta` has plain current input, and takes the time step that was meant for it as its threshold. */
const unscaledCharge = {
  extends: "charge",
  on_core: {
    constants: { per_step: 1 },
    quirks: [
      {
        when: "dt != 1",
        message: "A board does not divide this cell's input by the time step. Divide the weights by it.",
      },
    ],
  },
};
const misreadLevel = {
  parameters: { v_thresh: 1 },
  constants: { level: "v_thresh" },
  spike: "v >= level",
  on_core: {
    constants: { level: "board_mul(dt, 1)" },
    quirks: [
      {
        when: "v_thresh != dt",
        message:
          "A board takes the time step for this cell's threshold. Scale the voltages and tau_m so that the two are equal.",
      },
    ],
  },
};
const samplingCell = {
  synapse_shape: "delta",
  input_type: "none",
  threshold: { spike: "firing || uniform() < prob" },
};
const izhikevichCell = { membrane: "izhikevich", threshold: "izhikevich" };
const deltaCell = { synapse_shape: "delta", input_type: "charge" };
const spikingCell = { input_type: "conductance", threshold: "crossing" };
const dendriticCell = {
  ...spikingCell,
  receptors: {
    excitatory: {},
    inhibitory: {},
    dendrite: { kind: "excitatory", compartment: "dendrite" },
    dendrite_inhibitory: { kind: "inhibitory", compartment: "dendrite" },
  },
  parameters: { tau_syn_dendrite: 12 },
} satisfies CellDefinition;

export const BUILT_IN_CELLS: Record<string, CellDefinition> = {
  IF_curr_exp: {},
  IF_cond_exp: { input_type: "conductance" },
  IF_curr_alpha: { synapse_shape: "alpha" },
  IF_curr_delta: deltaCell,
  IF_curr_dual_exp: { receptors: dual },
  IF_curr_exp_ca2_adaptive: { additional_input: "calcium" },
  IF_curr_delta_ca2_adaptive: { ...deltaCell, additional_input: "calcium" },
  IF_cond_exp_stoc: { input_type: "conductance", threshold: "stochastic" },
  IF_curr_exp_sEMD: {
    additional_input: "motion_detector",
    receptors: { excitatory: detectorInput(0), excitatory2: detectorInput(GATED_CURRENT), inhibitory: {} },
  },
  Izhikevich: izhikevichCell,
  Izhikevich_cond: { ...izhikevichCell, input_type: "conductance" },
  Izhikevich_cond_dual: {
    ...izhikevichCell,
    input_type: "conductance",
    receptors: { ...dual, excitatory2: { input_type: secondConductance } },
  },
  IF_trunc_delta: {
    membrane: "perfect",
    synapse_shape: "delta",
    input_type: unscaledCharge,
    threshold: misreadLevel,
  },
  IF_curr_delta_fixed_prob: {
    ...deltaCell,
    membrane: { extends: "leaky", state: { v: 0 } },
    threshold: "fixed_chance",
    parameters: { tau_m: 0.0001, cm: 0.0001, v_rest: 0, v_reset: 0, tau_refrac: 0 },
  },
  StocExp: { ...samplingCell, membrane: "stochastic_exp" },
  StocExpStable: { ...samplingCell, membrane: "stochastic_exp_stable" },
  StocSigma: { ...samplingCell, membrane: "stochastic_sigma" },
  HodgkinHuxley: { ...spikingCell, membrane: "hodgkin_huxley" },
  HodgkinHuxley_no_tables: { ...spikingCell, membrane: "hodgkin_huxley_no_tables" },
  TwoCompartment: { ...dendriticCell, membrane: "two_compartment" },
  TwoCompartment_no_tables: { ...dendriticCell, membrane: "two_compartment_no_tables" },
};

/** The names of the built-in cells. */
export const CELL_TYPES: readonly string[] = Object.keys(BUILT_IN_CELLS);

/** Other spellings that sPyNNaker's releases have used. */
export const ALIASES: Record<string, string> = {
  IFCurDelta: "IF_curr_delta",
  IFCurrDelta: "IF_curr_delta",
  IFCurrExpCa2Adaptive: "IF_curr_exp_ca2_adaptive",
  IFCurrDeltaCa2Adaptive: "IF_curr_delta_ca2_adaptive",
  IFCondExpStoc: "IF_cond_exp_stoc",
  IF_curr_exp_SEMD: "IF_curr_exp_sEMD",
  IFTruncDelta: "IF_trunc_delta",
  IFCurrDeltaFixedProb: "IF_curr_delta_fixed_prob",
  IZK_curr_exp: "Izhikevich",
  IZK_cond_exp: "Izhikevich_cond",
};
