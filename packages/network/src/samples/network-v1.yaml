# Format version 1. Every later release must open this file as it stands.
format_version: 1
title: Réseau d'essai
timestep_ms: 0.5
toolchain: 7
arithmetic: s16.15
time_scale_factor: 2
settings:
  spikes_per_second: 40
  ring_buffer_sigma: 4.5
  incoming_spike_buffer_size: 512
  drop_late_spikes: true
neurons_per_core:
  IF_cond_exp: 32
  noise: 2
cell_types:
  Restless:
    extends: IF_curr_exp
    parameters: { i_offset: 0.25 }
populations:
  - label: input
    size: 3
    cell_type: SpikeSourceArray
    parameters:
      spike_times: { file: spikes.csv }
  - label: noise
    size: 4
    cell_type: SpikeSourcePoisson
    parameters: { rate: [5, 10, 15, 20], start: 10 }
    max_rate_hz: 50
    seed: 7
  - label: bursts
    size: 2
    cell_type: SpikeSourcePoissonVariable
    parameters: { rates: [[0, 80], [10, 0]], starts: [0, 20] }
  - label: eye
    size: 4
    cell_type: SpikeSourceArray
    parameters:
      spike_times: { retina: events.csv, region: { x: 4, y: 2, width: 2, height: 2 }, polarity: "on" }
  - label: outside
    size: 2
    cell_type: SpikeInjector
  - label: cells
    size: 4
    cell_type: IF_cond_exp
    parameters:
      tau_m: 12.5
      v_thresh: { distribution: uniform, low: -55, high: -50 }
    initial_values: { v: [-65, -64, -63, -62.5] }
    placement: { x: 1, y: 0, p: 3 }
    expected_rate_hz: 8
    max_expected_summed_weight: { excitatory: 2 }
  - label: restless
    size: 5
    cell_type: Restless
projections:
  - pre: input
    post: cells
    connector: { type: FromFileConnector, file: connections.csv }
  - pre: noise
    post: cells
    connector: { type: OneToOneConnector }
    synapse: { weight: 0.01, delay: 1.5 }
  - label: learning
    pre: bursts
    post: restless
    connector: { type: AllToAllConnector }
    synapse:
      type: STDPMechanism
      weight: 0.5
      delay: 1
      timing_dependence: { type: SpikePairRule, tau_plus: 16, tau_minus: 32 }
      weight_dependence: { type: AdditiveWeightDependence, w_min: 0, w_max: 1 }
  - pre: cells
    post: cells
    receptor_type: inhibitory
    connector: { type: FixedProbabilityConnector, p_connect: 0.5, allow_self_connections: false }
    synapse:
      weight: { distribution: normal_clipped, mu: 0.02, sigma: 0.01, low: 0 }
      delay: { distribution: uniform, low: 1, high: 4 }
    seed: 3
  - pre: eye
    post: restless
    connector: { type: FixedTotalNumberConnector, n: 6, with_replacement: false }
    synapse: { weight: 1 }
  - pre: outside
    post: restless
    connector: { type: FromListConnector, connections: [[0, 4, 2.5, 1], [1, 0, 0.5, 2]] }
current_sources:
  - { type: DCSource, population: cells, neurons: [0, 2], parameters: { amplitude: 0.5, start: 5 } }
  - { type: StepCurrentSource, population: restless, parameters: { times: [5, 9], amplitudes: [1, -0.5] } }
record:
  - { population: cells, variables: [spikes] }
  - { population: cells, variables: [v], neurons: [1], sampling_interval_ms: 2 }
steps:
  - { op: run, ms: 20 }
  - { op: set, population: noise, values: { rate: 30 } }
  - { op: currents, current_sources: [{ type: ACSource, population: cells }] }
  - { op: run, ms: 10 }
  - { op: reset }
  - { op: initialize, population: cells, values: { v: -70 } }
  - { op: set, population: input, values: { spike_times: [1, 2] } }
  - { op: run, ms: 5 }
