// Networks that both vspin and the real toolchain map. Nothing is recorded, so only rows fill SDRAM.
import { buildNetwork, type NetworkFile, networkToFile, Random, streamSeed } from "@vspin/network";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import {
  ALL_TO_ALL,
  cells,
  chance,
  type FileProjection,
  link,
  ONE_TO_ONE,
  poisson,
  shuffledRing,
  uniform,
} from "../../packages/mapper/src/networks.fixture.ts";

/** Pools that feed each other in a loop, over many chips, with delays of up to four stages. */
function synfire(): NetworkFile {
  const pools = Array.from({ length: 12 }, (_, index) => index);
  return {
    timestep_ms: 1,
    populations: [...pools.map((pool) => cells(`pool${pool}`, 700 + 450 * pool)), poisson("kick", 300, 20)],
    projections: [
      ...pools
        .toReversed()
        .map((pool) =>
          link(`pool${pool}`, `pool${(pool + 1) % 12}`, ONE_TO_ONE, { weight: 2, delay: 13 * pool + 1 }),
        ),
      link("kick", "pool0", chance(0.1)),
    ],
  };
}

function balanced(size: number, p: number): NetworkFile {
  const synapse = (weight: number) => ({ weight, delay: uniform(1, 40) });
  return {
    timestep_ms: 1,
    populations: [cells("exc", 0.8 * size), cells("inh", 0.2 * size), poisson("noise", 1000, 50)],
    projections: ["exc", "inh"].flatMap((post) => [
      link("exc", post, chance(p), synapse(0.1)),
      { ...link("inh", post, chance(p), synapse(0.5)), receptor_type: "inhibitory" },
      link("noise", post, chance(0.05), { weight: 0.3 }),
    ]),
  };
}

/** Sixty targets, each fed through a random choice of connector, weight, delay, cell and source. */
function assortment(): NetworkFile {
  const random = new Random(streamSeed(1, "assortment"));
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random.uniform() * items.length)];
  const file = {
    timestep_ms: 1,
    populations: [] as NetworkFile["populations"],
    projections: [] as FileProjection[],
  };
  for (let index = 0; index < 60; index++) {
    const target = `target${index}`;
    const cell_type = pick(["IF_curr_exp", "IF_cond_exp", "Izhikevich"]);
    file.populations.push(cells(target, pick([30, 100, 200, 600]), { cell_type }));
    for (const source of [`a${index}`, `b${index}`]) {
      const size = pick([30, 120, 500]);
      file.populations.push(pick([cells(source, size), poisson(source, size, pick([5, 80, 2000]))]));
      const mu = 10 ** (-3 * random.uniform());
      const weight = pick([
        mu,
        uniform(mu / 2, mu),
        { distribution: "normal_clipped", mu, sigma: mu / 5, low: 0 } as const,
      ]);
      const counted = pick(["FixedNumberPreConnector", "FixedNumberPostConnector"] as const);
      const connections = Array.from({ length: 90 }, (_, row) => [
        row % 29,
        row % 7,
        (mu * row) / 90,
        1 + (row % 50),
      ]);
      const connector = pick<FileProjection["connector"]>([
        ONE_TO_ONE,
        ALL_TO_ALL,
        chance(0.15),
        { type: counted, n: 8 },
        { type: "FixedTotalNumberConnector", n: 700 },
        { type: "FromListConnector", connections },
      ]);
      file.projections.push(
        link(source, target, connector, {
          weight,
          delay: pick([1, 17, 70, uniform(1, 10), uniform(20, 90)]),
        }),
      );
    }
  }
  return file;
}

function learning(): NetworkFile {
  const stdp = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule" },
    weight_dependence: { type: "AdditiveWeightDependence", w_max: 0.7 },
  };
  return {
    timestep_ms: 1,
    populations: [poisson("input", 2000, 15), cells("output", 1000, { neurons_per_core: 100 })],
    projections: [link("input", "output", chance(0.3), stdp), link("output", "output", ALL_TO_ALL)],
  };
}

/** At 0.1 ms: synapse cores by the toolchain's rule and by hand, Poisson cores beside them, delay cores and learning. */
function split(): NetworkFile {
  const stdp = (type: string) => ({
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule" },
    weight_dependence: { type, w_max: 0.7 },
    delay: 1,
  });
  const direct = { weight: 0.1, delay: 0.1 };
  return {
    timestep_ms: 0.1,
    populations: [
      poisson("beside", 900, 800),
      cells("exc", 900),
      cells("inh", 300, { synapse_cores: 3, neurons_per_core: 128 }),
      poisson("wide", 3000, 10),
      cells("alone", 100),
      poisson("only", 100, 50),
      cells("combined", 300, { synapse_cores: 0 }),
      cells("learner", 400, { cell_type: "IF_cond_exp" }),
      cells("loop", 600),
    ],
    projections: [
      link("wide", "exc", chance(0.9), { weight: 0.01, delay: uniform(1, 5) }),
      link("beside", "exc", ONE_TO_ONE, direct),
      link("inh", "exc", ALL_TO_ALL, { weight: 0.01, delay: 1.6 }),
      link("exc", "inh", chance(0.2), { weight: 0.01, delay: 3.2 }),
      link("exc", "exc", chance(0.5), { weight: 0.01, delay: uniform(1, 8) }),
      link("inh", "inh", ONE_TO_ONE, direct),
      link("only", "alone", ONE_TO_ONE, direct),
      link("inh", "combined", chance(0.1), { weight: 0.01, delay: 7 }),
      link("exc", "learner", chance(0.3), stdp("MultiplicativeWeightDependence")),
      link("loop", "loop", chance(0.5), stdp("AdditiveWeightDependence")),
    ],
  };
}

async function builtIn(
  name: string,
  parameters: Record<string, number>,
  neuronsPerCore?: number,
): Promise<NetworkFile> {
  const module = await BUILT_IN_NETWORKS.get(name)?.load();
  if (!module) throw new Error(`no built-in network ${name}`);
  const { timestep_ms, populations, projections } = networkToFile(
    await buildNetwork(module.default, parameters),
  );
  return {
    timestep_ms,
    populations: populations.map((one) => ({ ...one, neurons_per_core: neuronsPerCore })),
    projections,
  };
}

export const COMPARED_NETWORKS: Record<string, () => NetworkFile | Promise<NetworkFile>> = {
  "synfire loop": synfire,
  assortment,
  STDP: learning,
  "split network": split,
  "balanced, 10,000": () => balanced(10_000, 0.1),
  "balanced, 120,000": () => balanced(120_000, 0.001),
  "shuffled ring of 300": () => ({ timestep_ms: 1, ...shuffledRing(300, 100) }),
  "basal ganglia": () => builtIn("basal-ganglia", {}),
  "basal ganglia, 64 per core": () => builtIn("basal-ganglia", {}, 64),
  microcircuit: () => builtIn("microcircuit", {}),
};
