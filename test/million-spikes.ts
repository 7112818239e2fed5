/** A network that records a little over a million spikes, and the voltage of a hundred cells. */
export const MILLION_SPIKES = {
  timestep_ms: 1,
  populations: [
    { label: "noise", size: 10_000, cell_type: "SpikeSourcePoisson", parameters: { rate: 51 } },
    { label: "cells", size: 100, cell_type: "IF_curr_exp", parameters: { i_offset: 1 } },
  ],
  projections: [
    {
      pre: "noise",
      post: "cells",
      connector: { type: "FixedNumberPreConnector", n: 10 },
      synapse: { weight: 0.5 },
    },
  ],
  record: [
    { population: "noise", variables: ["spikes"] },
    { population: "cells", variables: ["spikes", "v"] },
  ],
  steps: [{ op: "run", ms: 2000 }],
};
