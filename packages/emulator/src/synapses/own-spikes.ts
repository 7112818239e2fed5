import { miscountingProjections } from "@vspin/mapper";
import { createWiring, type NeuronPopulation } from "@vspin/network";
import type { BoardJob } from "../context.ts";
import type { PostSpikeListener } from "../recording/spike-log.ts";

type Job = Pick<BoardJob, "mapping" | "seed">;

function miscounting({ mapping }: Job, population: number): number[] {
  const { network, populations, toolchain } = mapping;
  return toolchain.keepsQuirks ? miscountingProjections(network, populations, population) : [];
}

/** The most entries that one neuron adds to its learning history in a tick. */
export function mostOwnSpikes(job: Job, population: number): number {
  const { stepsPerTimestep = 1 } = job.mapping.network.populations[population] as NeuronPopulation;
  return stepsPerTimestep * Math.max(1, miscounting(job, population).length);
}

/** The listeners as a synapse core would tell them of its own spikes, if it held the whole population. */
export function asCounted(job: Job, population: number, listeners: PostSpikeListener[]): PostSpikeListener[] {
  const projections = miscounting(job, population);
  if (projections.length === 0 || listeners.length === 0) return listeners;
  const { network } = job.mapping;
  const { size } = network.populations[population];
  const hasSynapse = new Uint8Array(size);
  let unseen = size;
  for (const projection of projections) {
    if (job.mapping.projections[projection].unheard) continue;
    // A row that learns or is rewired is fetched even if it is empty.
    if (network.projections[projection].plasticity || network.projections[projection].rewiring) {
      hasSynapse.fill(1);
      break;
    }
    const wiring = createWiring(network, projection, job.seed);
    for (let target = 0; target < size && unseen > 0; target++) {
      const count = wiring.drawSources(target);
      for (const source of wiring.sources.subarray(0, count)) {
        unseen -= 1 - hasSynapse[source];
        hasSynapse[source] = 1;
      }
    }
  }
  return listeners.map((listener) => ({
    postSpike(neuron, tick) {
      for (let times = hasSynapse[neuron] * projections.length; times > 0; times--)
        listener.postSpike(neuron, tick);
    },
  }));
}
