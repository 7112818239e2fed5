# Half of a closed loop: something outside reads `sensor`, and answers through `reply`.
title: A reflex closed from outside
timestep_ms: 1

populations:
  - { label: touch, size: 8, cell_type: SpikeSourcePoisson, parameters: { rate: 5 } }
  - { label: sensor, size: 8, cell_type: IF_curr_exp, parameters: { tau_syn_E: 1, tau_refrac: 5 } }
  - { label: reply, size: 8, cell_type: SpikeInjector }
  - { label: motor, size: 8, cell_type: IF_curr_exp, parameters: { tau_syn_E: 1, tau_refrac: 5 } }

projections:
  - { pre: touch, post: sensor, connector: { type: OneToOneConnector }, synapse: { weight: 25, delay: 1 } }
  - { pre: reply, post: motor, connector: { type: OneToOneConnector }, synapse: { weight: 25, delay: 1 } }

record:
  - { population: sensor, variables: [spikes] }
  - { population: reply, variables: [spikes] }
  - { population: motor, variables: [spikes] }

steps:
  - { op: run, ms: 2000 }
