# One spike sets a wave going round a ring of ten cells.
title: A ring of ten cells
timestep_ms: 1

populations:
  - label: kick
    size: 1
    cell_type: SpikeSourceArray
    parameters: { spike_times: [0] }
  - label: ring
    size: 10
    cell_type: IF_curr_exp
    parameters: { cm: 0.25, tau_m: 20, tau_refrac: 2, v_reset: -70, tau_syn_E: 2 }

projections:
  - pre: kick
    post: ring
    connector: { type: FromListConnector, connections: [[0, 0, 3.0, 1]] }
  - pre: ring
    post: ring
    connector: { type: FromFileConnector, file: ring-connections.csv }

record:
  - { population: ring, variables: [spikes, v] }

steps:
  - { op: run, ms: 500 }
