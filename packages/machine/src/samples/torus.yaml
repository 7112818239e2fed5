# A small torus with slow cores and a few faults
format_version: 1
name: torus
description: "Six by four chips, in Zürich"
layout: grid
width: 6
height: 4
wrap: true
chip:
  cores: 10
  clock_mhz: 133.5
exceptions:
  - { x: 1, y: 1, cores: 8, routing_entries: 500 }
down_chips: [[3, 3]]
down_links: "0,0,1"
costs:
  word: 21.5
power:
  board_watts: 8.5
  run_watts: 0
  core_watts: 0.025
  waiting_share: 0.5
  packet_joules: 1.0e-9
