import { mostTargets, type Stencil, synapsesFrom } from "@vspin/network";
import type { CoreOrder } from "../plan/tiles.ts";
import type { Slice } from "../types.ts";

/** For each sender, the cores on which its neurons have synapses. `coreOf` takes a target's index. */
export function coresReached(
  stencil: Stencil,
  senders: Slice[],
  order: CoreOrder | undefined,
  coreOf: (neuron: number) => number,
  targetCount: number,
): number[][] {
  const cores = new Uint32Array(targetCount).map((_, neuron) => coreOf(neuron));
  const lastSender = new Int32Array(cores.reduce((most, core) => Math.max(most, core)) + 1).fill(-1);
  const targets = new Uint32Array(mostTargets(stencil));
  const taps = targets.slice();
  return senders.map(({ first, last }, sender) => {
    const reached: number[] = [];
    for (let position = first; position <= last; position++) {
      const count = synapsesFrom(stencil, order ? order.neuronAt[position] : position, targets, taps);
      for (let i = 0; i < count; i++) {
        const core = cores[targets[i]];
        if (lastSender[core] !== sender) reached.push(core);
        lastSender[core] = sender;
      }
    }
    return reached;
  });
}
