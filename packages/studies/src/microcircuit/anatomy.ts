// Potjans and Diesmann 2014, with the figures of the reference NEST implementation in PyNN's units.

/** `inputs` come from outside the circuit. `rateHz` is that of one full-size reference run. */
export const LAYERS = [
  { label: "L23E", size: 20683, v: -68.28, vDeviation: 5.36, inputs: 1600, rateHz: 0.903 },
  { label: "L23I", size: 5834, v: -63.16, vDeviation: 4.57, inputs: 1500, rateHz: 2.965 },
  { label: "L4E", size: 21915, v: -63.33, vDeviation: 4.74, inputs: 2100, rateHz: 4.414 },
  { label: "L4I", size: 5479, v: -63.45, vDeviation: 4.94, inputs: 1900, rateHz: 5.876 },
  { label: "L5E", size: 4850, v: -63.11, vDeviation: 4.94, inputs: 2000, rateHz: 7.569 },
  { label: "L5I", size: 1065, v: -61.66, vDeviation: 4.55, inputs: 1900, rateHz: 8.633 },
  { label: "L6E", size: 14395, v: -66.72, vDeviation: 5.46, inputs: 2900, rateHz: 1.105 },
  { label: "L6I", size: 2948, v: -61.43, vDeviation: 4.48, inputs: 2100, rateHz: 7.829 },
];

export type Layer = (typeof LAYERS)[number];

/** The chance that a pair has at least one synapse. Rows are targets, columns sources. */
const CONNECTED = [
  [0.1009, 0.1689, 0.0437, 0.0818, 0.0323, 0, 0.0076, 0],
  [0.1346, 0.1371, 0.0316, 0.0515, 0.0755, 0, 0.0042, 0],
  [0.0077, 0.0059, 0.0497, 0.135, 0.0067, 0.0003, 0.0453, 0],
  [0.0691, 0.0029, 0.0794, 0.1597, 0.0033, 0, 0.1057, 0],
  [0.1004, 0.0622, 0.0505, 0.0057, 0.0831, 0.3726, 0.0204, 0],
  [0.0548, 0.0269, 0.0257, 0.0022, 0.06, 0.3158, 0.0086, 0],
  [0.0156, 0.0066, 0.0211, 0.0166, 0.0572, 0.0197, 0.0396, 0.2252],
  [0.0364, 0.001, 0.0034, 0.0005, 0.0277, 0.008, 0.0658, 0.1443],
];

/** In nA; it raises the voltage by 0.15 mV at most. */
export const UNIT_WEIGHT = 0.08781;

export interface Pathway {
  pre: Layer;
  post: Layer;
  /** At full size, and not yet rounded. */
  synapses: number;
  /** The means, in nA (negative for inhibition) and ms. */
  weight: number;
  delay: number;
}

export const PATHWAYS: Pathway[] = LAYERS.flatMap((post, row) =>
  LAYERS.flatMap((pre, column) => {
    if (CONNECTED[row][column] === 0) return [];
    // Math.log1p would be more exact, and would give two synapses more than the reference has.
    const synapses = Math.log(1 - CONNECTED[row][column]) / Math.log(1 - 1 / (pre.size * post.size));
    if (pre.label.endsWith("I")) return [{ pre, post, synapses, weight: -4 * UNIT_WEIGHT, delay: 0.75 }];
    const doubled = pre.label === "L4E" && post.label === "L23E";
    return [{ pre, post, synapses, weight: (doubled ? 2 : 1) * UNIT_WEIGHT, delay: 1.5 }];
  }),
);
