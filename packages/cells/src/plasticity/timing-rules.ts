import type { TimingDefinition } from "./definitions.ts";

const AMPLITUDES = { A_plus: 0.01, A_minus: 0.01 };

// A pre spike that coincides with a post spike depresses on toolchain 7, and does nothing on 4.

const spikePair: TimingDefinition = {
  parameters: { tau_plus: 20, tau_minus: 20, ...AMPLITUDES },
  pre: {
    traces: { r: 0 },
    update: ["r = r * decay(since_pre, tau_plus) + 1"],
    apply: ["depress(o * decay(since_post, tau_minus))"],
  },
  post: {
    traces: { o: 0 },
    update: ["o = o * decay(since_post, tau_minus) + 1"],
    apply: ["if (since_pre > 0) potentiate(r * decay(since_pre, tau_plus))"],
  },
  toolchain_4: { pre: { apply: ["if (since_post > 0) depress(o * decay(since_post, tau_minus))"] } },
};

const spikeNearestPair: TimingDefinition = {
  parameters: { tau_plus: 20, tau_minus: 20, ...AMPLITUDES },
  pre: { apply: ["depress(decay(since_post, tau_minus))"] },
  post: {
    // The board asks when the previous post spike was fired, not when it reached the synapse.
    apply: [
      "first = since_post + delay >= since_pre",
      "if (since_pre > 0) potentiate(first ? decay(since_pre, tau_plus) : 0)",
    ],
  },
  toolchain_4: { pre: { apply: ["if (since_post > 0) depress(decay(since_post, tau_minus))"] } },
};

/** Pfister and Gerstner 2006. The slow traces hold their value from just before the spike, and wrap before they decay. */
const pfisterSpikeTriplet: TimingDefinition = {
  parameters: { tau_plus: null, tau_minus: null, tau_x: null, tau_y: null, A_plus: null, A_minus: null },
  pre: {
    traces: { r1: 0, r2: 0 },
    update: [
      "if (since_pre < tick) r2 = r2 + 1",
      "r2 = r2 * decay(since_pre, tau_x, 4)",
      "r1 = r1 * decay(since_pre, tau_plus) + 1",
    ],
    apply: ["pair = o1 * decay(since_post, tau_minus)", "depress(pair, pair * r2)"],
  },
  post: {
    traces: { o1: 0, o2: 0 },
    update: [
      "if (since_post < tick) o2 = o2 + 1",
      "o2 = o2 * decay(since_post, tau_y, 4)",
      "o1 = o1 * decay(since_post, tau_minus) + 1",
    ],
    apply: ["pair = r1 * decay(since_pre, tau_plus)", "if (since_pre > 0) potentiate(pair, pair * o2)"],
  },
  toolchain_4: {
    pre: {
      apply: ["pair = o1 * decay(since_post, tau_minus)", "if (since_post > 0) depress(pair, pair * r2)"],
    },
  },
};

/** Vogels et al. 2011: near-coincidence in either order strengthens, and every pre spike costs `alpha`. */
const vogels2011: TimingDefinition = {
  parameters: { alpha: null, tau: 20, ...AMPLITUDES },
  pre: {
    traces: { r: 0 },
    update: ["r = r * decay(since_pre, tau) + 1"],
    apply: ["potentiate(o * decay(since_post, tau) - alpha)"],
  },
  post: {
    traces: { o: 0 },
    update: ["o = o * decay(since_post, tau) + 1"],
    apply: ["potentiate(r * decay(since_pre, tau))"],
  },
};

const RECURRENT_PARAMETERS = {
  accumulator_depression: -6,
  accumulator_potentiation: 6,
  mean_pre_window: 35,
  mean_post_window: 35,
  dual_fsm: 1,
  ...AMPLITUDES,
};

/** A `hit` moves the accumulator by one; at its limit the weight changes and it starts again. */
const COUNT_DOWN = [
  "full = hit && accumulator - 1 <= accumulator_depression",
  "accumulator = full ? 0 : accumulator - hit",
  "if (full) depress(1)",
];
const COUNT_UP = [
  "full = hit && accumulator + 1 >= accumulator_potentiation",
  "accumulator = full ? 0 : accumulator + hit",
  "if (full) potentiate(1)",
];

/** Every spike opens a window of random length, which all its synapses share. */
const recurrent: TimingDefinition = {
  parameters: RECURRENT_PARAMETERS,
  synapse: { counts: { accumulator: 0 } },
  pre: {
    counts: { pre_window: 0 },
    update: ["pre_window = random_ticks(mean_pre_window)"],
    apply: ["hit = since_post >= 0 && since_post < post_window", ...COUNT_DOWN],
  },
  post: {
    counts: { post_window: 0 },
    update: ["post_window = random_ticks(mean_post_window)"],
    apply: ["hit = since_pre > 0 && since_pre < pre_window", ...COUNT_UP],
  },
  toolchain_4: { pre: { apply: ["hit = since_post > 0 && since_post < post_window", ...COUNT_DOWN] } },
};

/**
 * `RecurrentRule` with `dual_fsm` off. Each synapse has one window, `opened` by neither side (0), the pre
 * side (1) or the post side (2). Any spike inside it closes it; any other spike opens a new one.
 */
export const recurrentSingleWindow: TimingDefinition = {
  parameters: RECURRENT_PARAMETERS,
  synapse: { counts: { accumulator: 0, opened: 0, window: 0 } },
  pre: {
    apply: [
      "hit = opened == 2 && since_post >= 0 && since_post < window",
      "opened = hit || (opened == 1 && since_pre < window) ? 0 : 1",
      "if (opened) window = random_ticks(mean_pre_window)",
      ...COUNT_DOWN,
    ],
  },
  post: {
    apply: [
      "hit = opened == 1 && since_pre > 0 && since_pre < window",
      "closes = opened == 1 ? hit || since_pre == 0 : opened == 2 && since_post + delay < window",
      "opened = closes ? 0 : 2",
      "if (opened) window = random_ticks(mean_post_window)",
      ...COUNT_UP,
    ],
  },
};

export const TIMING_RULES: Record<string, TimingDefinition> = {
  SpikePairRule: spikePair,
  SpikeNearestPairRule: spikeNearestPair,
  PfisterSpikeTriplet: pfisterSpikeTriplet,
  Vogels2011Rule: vogels2011,
  RecurrentRule: recurrent,
};

/** A source's release probability `p` relaxes to `p0`; a spike raises it, and then delivers `w * p`. */
const facilitating: TimingDefinition = {
  parameters: { tau_p: null, f: null, p0: 0 },
  requires: [
    { that: "tau_p > 0", message: "tau_p must be above 0." },
    { that: "f >= 0 && f <= 1 && p0 >= 0 && p0 <= 1", message: "f and p0 must be from 0 to 1." },
    { that: "f > 0 || p0 > 0", message: "nothing is ever delivered. Set f or p0 above 0." },
  ],
  // `kept` is what is left of a rise after 2 ms, so `share` is where p settles under a train of 500 Hz.
  constants: { rate: "dt / tau_p", kept: "exp(-2 / tau_p)" },
  share: "(f + (1 - f) * p0 * (1 - kept)) / (1 - (1 - f) * kept)",
  precision: 32,
  pre: {
    traces: { p: "p0" },
    update: ["p = p0 + (p - p0) * exp(-since_pre * rate)", "p = p + f * (1 - p)"],
  },
  deliver: "w * p",
};

export const SHORT_TERM_RULES: Record<string, TimingDefinition> = { FacilitatingSynapse: facilitating };
