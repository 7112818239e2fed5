import { cellType, NetworkBuilder, threshold } from "vspin";
import { leaky } from "./1-leaky.ts";

const chancy = threshold({
  parameters: { v_thresh: -50, probability: 0.5 },
  spike: "v >= v_thresh && uniform() < probability",
});

export default function network({ probability = 0.2 }: { probability?: number }): NetworkBuilder {
  const net = new NetworkBuilder({ timestepMs: 1 });
  const cells = net.population({
    label: "cells",
    size: 100,
    cellType: cellType({ name: "Chancy", membrane: leaky, threshold: chancy }),
    parameters: { probability },
  });
  net.currentSource({ type: "DCSource", parameters: { amplitude: 2 }, population: cells });
  return net.record(cells, "spikes").run(1000);
}
