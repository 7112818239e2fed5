const wire = (pre: string, post: string, weight: number, longestMs: number) => ({
  label: `${pre}-${post}`,
  pre,
  post,
  receptor_type: pre === "inh" ? "inhibitory" : "excitatory",
  connector: { type: "FixedProbabilityConnector", p_connect: 0.1 },
  synapse: { weight, delay: { distribution: "uniform", low: 1, high: longestMs } },
});

/** A recurrent network in which everything that can be random is: input, wiring, delays and first voltages. */
export const MIXED = {
  timestep_ms: 1,
  populations: [
    { label: "input", size: 100, cell_type: "SpikeSourcePoisson", parameters: { rate: 40 } },
    {
      label: "exc",
      size: 300,
      cell_type: "IF_curr_exp",
      initial_values: { v: { distribution: "uniform", low: -65, high: -51 } },
    },
    { label: "inh", size: 100, cell_type: "IF_cond_exp" },
  ],
  projections: [
    wire("input", "exc", 0.8, 5),
    wire("exc", "exc", 0.1, 100),
    wire("exc", "inh", 0.01, 5),
    wire("inh", "exc", 0.2, 5),
  ],
  record: [
    { population: "exc", variables: ["spikes"] },
    { population: "inh", variables: ["v"] },
  ],
  steps: [{ op: "run", ms: 200 }],
};
