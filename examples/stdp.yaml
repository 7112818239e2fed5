# Competitive learning after Song, Miller and Abbott (2000). A thousand inputs drive one cell. Depression
# slightly outweighs potentiation, so the cell slows down, and its weights drift towards the two bounds.
#   vspin run examples/stdp.yaml --out stdp.vspin --weights
#   vspin export stdp.vspin --format csv --weights
title: Competitive STDP
timestep_ms: 1
populations:
  - { label: inputs, size: 1000, cell_type: SpikeSourcePoisson, parameters: { rate: 15 } }
  - {
      label: cell,
      size: 1,
      cell_type: IF_curr_exp,
      parameters: { v_thresh: -54, v_reset: -60, tau_refrac: 2 },
    }
projections:
  - label: learning
    pre: inputs
    post: cell
    connector: { type: AllToAllConnector }
    synapse:
      type: STDPMechanism
      weight: { distribution: uniform, low: 0, high: 0.025 }
      delay: 1
      timing_dependence: { type: SpikePairRule, tau_plus: 20, tau_minus: 20, A_plus: 0.002, A_minus: 0.0021 }
      weight_dependence: { type: AdditiveWeightDependence, w_min: 0, w_max: 0.025 }
record:
  - { population: cell, variables: [spikes] }
steps:
  - { op: run, ms: 30000 }
