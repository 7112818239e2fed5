import { STEP_MS, type Stimulus } from "./trials.ts";

/** Densities in uA/cm2, one for each sample of 0.1 ms. */
function pulses(samples: number, ...list: [density: number, fromMs: number, toMs?: number][]): Float64Array {
  const densities = new Float64Array(samples);
  for (const [density, fromMs, toMs] of list) densities.fill(density, 10 * fromMs, toMs && 10 * toMs);
  return densities;
}

/** Each ramp has `count` samples, the first at `low` and the last at `high`. */
function ramps(
  samples: number,
  ...list: [low: number, high: number, first: number, count: number][]
): Float64Array {
  const densities = new Float64Array(samples);
  for (const [low, high, first, count] of list) {
    for (let i = 0; i < count; i++) densities[first + i] = low + ((high - low) * i) / (count - 1);
  }
  return densities;
}

/** One panel of the paper's Figure 6. */
export interface Feature extends Stimulus {
  panel: string;
  claim: string;
  expected: string;
  /** Whether the spike times, in ms, show the feature. */
  shows(spikes: number[]): boolean;
}

const [SHORT, LONG] = [2001, 10_000];
/** The settings that fit the authors' traces of the two dendritic panels. */
const DENDRITE = { dcaap_strength: 170, dcaap_refractory: 50 };

/** Compares two times in ms in whole steps. */
export function withinOneStep(time: number | undefined, wanted: number): boolean {
  return time !== undefined && Math.round(Math.abs(time - wanted) / STEP_MS) <= 1;
}

const intervals = (spikes: number[]) => spikes.slice(1).map((time, i) => time - spikes[i]);
const once = (fromMs: number, toMs: number) => (spikes: number[]) =>
  spikes.length === 1 && spikes[0] > fromMs && spikes[0] < toMs;

export const FEATURES: Feature[] = [
  {
    panel: "A",
    claim: "Tonic spiking",
    densities: pulses(SHORT, [10, 5]),
    expected: "13 regular spikes",
    shows: (spikes) =>
      spikes.length === 13 && Math.max(...intervals(spikes)) - Math.min(...intervals(spikes)) < 1,
  },
  {
    panel: "B",
    claim: "Phasic spiking",
    densities: pulses(SHORT, [2.28599, 5]),
    expected: "one spike, at 13.7",
    shows: (spikes) => spikes.length === 1 && withinOneStep(spikes[0], 13.7),
  },
  {
    panel: "C",
    claim: "Damped oscillations",
    densities: pulses(SHORT, [5.9, 5]),
    expected: "one spike, at the onset",
    shows: once(5, 15),
  },
  {
    panel: "D",
    claim: "Accommodation: only the fast ramp fires",
    // With the authors' peak of 11, the slow ramp also fires this model.
    densities: ramps(SHORT, [0, 10, 0, 400], [0, 10, 600, 20]),
    expected: "one spike, at 63.5",
    shows: (spikes) => spikes.length === 1 && withinOneStep(spikes[0], 63.5),
  },
  {
    panel: "E",
    claim: "Class 2: silence, then over 80 Hz",
    densities: ramps(SHORT, [0, 30, 0, SHORT]),
    expected: "from 105.5",
    shows: (spikes) =>
      withinOneStep(spikes[0], 105.5) && spikes.length > 1 && Math.max(...intervals(spikes)) < 1000 / 80,
  },
  {
    panel: "F",
    claim: "Rebound spike",
    densities: pulses(SHORT, [-40, 5, 6]),
    expected: "one spike, after 6",
    shows: once(6, 30),
  },
  {
    panel: "G",
    claim: "Integrator: only the close pair fires",
    densities: pulses(SHORT, [6, 5, 6], [6, 10, 11], [6, 60, 61], [6, 62, 63]),
    expected: "one spike, after 62",
    shows: once(62, 75),
  },
  {
    panel: "H",
    claim: "Variable threshold: fires only after inhibition",
    densities: pulses(SHORT, [3.5, 5, 7], [-3.5, 60, 62], [3.5, 63, 65]),
    expected: "one spike, after 63",
    shows: once(63, 75),
  },
  {
    panel: "I",
    claim: "Adaptation, to one spike per dCaAP",
    densities: pulses(LONG, [35, 100]),
    dendrite: DENDRITE,
    expected: "intervals 17.8, later 50",
    shows(spikes) {
      const [first, , ...later] = intervals(spikes);
      return (
        withinOneStep(first, 17.8) &&
        later.length > 0 &&
        later.every((interval) => withinOneStep(interval, 50))
      );
    },
  },
  {
    panel: "J",
    claim: "XOR ramp: silence on both sides",
    densities: ramps(LONG, [30, 40, 0, LONG]),
    dendrite: DENDRITE,
    expected: "5 spikes, 423.6 to 625.6",
    shows: (spikes) =>
      spikes.length === 5 && withinOneStep(spikes[0], 423.6) && withinOneStep(spikes[4], 625.6),
  },
];
