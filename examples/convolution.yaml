# A centre-surround filter over a 640 by 480 retina of noise. Its 7.7 million synapses share 25 weights.
title: A 5 by 5 convolution
timestep_ms: 1
populations:
  - label: retina
    size: 307200
    shape: [640, 480]
    neurons_per_core: [16, 16]
    cell_type: SpikeSourcePoisson
    parameters: { rate: 10 }
  - label: filtered
    size: 307200
    shape: [640, 480]
    neurons_per_core: [16, 16]
    cell_type: IF_curr_exp
projections:
  - pre: retina
    post: filtered
    connector:
      type: ConvolutionConnector
      padding: 2
      kernel_weights:
        - [-0.1, -0.2, -0.3, -0.2, -0.1]
        - [-0.2, 0.3, 0.8, 0.3, -0.2]
        - [-0.3, 0.8, 3.0, 0.8, -0.3]
        - [-0.2, 0.3, 0.8, 0.3, -0.2]
        - [-0.1, -0.2, -0.3, -0.2, -0.1]
record:
  - { population: filtered, variables: spikes }
steps:
  - { op: run, ms: 100 }
