import { type Mapping, misreadStateOf } from "@vspin/mapper";
import type { NeuronPopulation } from "@vspin/network";

type Neurons = { first: number; last: number };
type Columns = Record<string, Float64Array>;

/** What a population was given, for any of its neurons. */
interface Given {
  parameters(neurons: Neurons): Columns;
  state(neurons: Neurons): Columns;
}

/** The first state of some neurons: what was given, and over it what the toolchain puts there by mistake. */
export function firstState(
  { network, toolchain }: Mapping,
  index: number,
  neurons: Neurons,
  given: Given,
): Columns {
  const population = network.populations[index] as NeuronPopulation;
  const state = given.state(neurons);
  const fault = toolchain.keepsQuirks ? misreadStateOf(population) : undefined;
  if (fault === undefined) return state;
  const column = () => new Float64Array(neurons.last - neurons.first + 1);
  if (fault === "first step") return { h: column().fill(network.timestepMs), ...state };

  // As on a board under the default slicing, whatever the slicing here.
  const [isyn_exc, isyn_inh] = [column(), column()];
  const most = toolchain.maxNeuronsPerCore;
  for (let first = neurons.first - (neurons.first % most); first <= neurons.last; first += most) {
    const core = { first, last: Math.min(first + most, population.size) - 1 };
    const words = wordsFromThresholds(core, given);
    for (let neuron = Math.max(first, neurons.first); neuron <= Math.min(core.last, neurons.last); neuron++) {
      isyn_exc[neuron - neurons.first] = words[2 * (neuron - first)];
      isyn_inh[neuron - neurons.first] = words[2 * (neuron - first) + 1];
    }
  }
  return { ...state, isyn_exc, isyn_inh };
}

/** As the host writes them: a core's thresholds, and then each neuron's two inputs. */
function wordsFromThresholds(core: Neurons, given: Given): number[] {
  const { v_thresh } = given.parameters(core);
  const { isyn_exc, isyn_inh } = given.state(core);
  return [...v_thresh, ...[...v_thresh.keys()].flatMap((i) => [isyn_exc?.[i] ?? 0, isyn_inh?.[i] ?? 0])];
}
