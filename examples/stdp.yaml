# Competitive learning after Song, Miller and Abbott (2000). Two hundred inputs drive one cell. Their weights
# start equal; depression slightly outweighs potentiation, and they drift apart towards the two bounds.
#   vspin run examples/stdp.yaml --out stdp.vspin --weights
#   vspin export stdp.vspin --format csv --weights
title: Competitive STDP
timestep_ms: 1
populations:
  - { label: inputs, size: 200, cell_type: SpikeSourcePoisson, parameters: { rate: 15 } }
  - label: cell
    size: 1
    cell_type: IF_curr_exp
    parameters: { v_thresh: -54, v_reset: -60, tau_refrac: 2 }
    # The automatic scale allows for all inputs at once, which leaves weights too coarse for small steps.
    max_expected_summed_weight: 1.5
projections:
  - label: learning
    pre: inputs
    post: cell
    connector: { type: AllToAllConnector }
    synapse:
      type: STDPMechanism
      weight: 0.048
      timing_dependence: { type: SpikePairRule, tau_plus: 20, tau_minus: 20, A_plus: 0.002, A_minus: 0.0021 }
      weight_dependence: { type: AdditiveWeightDependence, w_min: 0, w_max: 0.08 }
record:
  - { population: cell, variables: [spikes] }
steps:
  - { op: run, ms: 100000 }
