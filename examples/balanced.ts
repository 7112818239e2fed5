// A random network in which inhibition balances excitation. Try --set size=4000 or --set inhibition=2.
import { NetworkBuilder } from "vspin";

export default function balanced({ size = 1000, inhibition = 5 }) {
  const network = new NetworkBuilder({ title: "A balanced random network", timestepMs: 0.1 });
  const cells = (label: string, share: number) =>
    network.population({
      label,
      size: Math.round(size * share),
      cellType: "IF_curr_exp",
      parameters: { cm: 0.25, tau_m: 10, tau_refrac: 2, tau_syn_E: 0.5, tau_syn_I: 0.5 },
      initialValues: { v: { distribution: "uniform", low: -65, high: -50 } },
    });
  const excitatory = cells("excitatory", 0.8);
  const inhibitory = cells("inhibitory", 0.2);
  const delay = { distribution: "normal_clipped", mu: 1.5, sigma: 0.5, low: 0.1, high: 3 } as const;

  for (const post of [excitatory, inhibitory]) {
    const drive = network.population({
      label: `${post.label}_drive`,
      size: post.size,
      cellType: "SpikeSourcePoisson",
      parameters: { rate: 4000 },
    });
    network.projection({
      pre: drive,
      post,
      connector: { type: "OneToOneConnector" },
      synapse: { weight: 0.2 },
    });
    network.projection({
      pre: excitatory,
      post,
      connector: { type: "FixedNumberPreConnector", n: 80, with_replacement: true },
      synapse: { weight: 0.2, delay },
    });
    network.projection({
      pre: inhibitory,
      post,
      receptorType: "inhibitory",
      connector: { type: "FixedNumberPreConnector", n: 20, with_replacement: true },
      synapse: { weight: 0.2 * inhibition, delay },
    });
    network.record(post, "spikes");
  }
  return network.run(500);
}
