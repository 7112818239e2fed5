import { type Mapping, misreadStateOf } from "@vspin/mapper";
import type { NeuronPopulation } from "@vspin/network";
import { neuronOf, type Slice } from "../context.ts";

type Neurons = Omit<Slice, "localCore">;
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
  const wordsFrom = new Map<number, number[]>();
  for (let place = 0; place < isyn_exc.length; place++) {
    const neuron = neuronOf(neurons, place);
    const first = neuron - (neuron % most);
    const words =
      wordsFrom.get(first) ??
      wordsFromThresholds({ first, last: Math.min(first + most, population.size) - 1 }, given);
    wordsFrom.set(first, words);
    isyn_exc[place] = words[2 * (neuron - first)];
    isyn_inh[place] = words[2 * (neuron - first) + 1];
  }
  return { ...state, isyn_exc, isyn_inh };
}

/** As the host writes them: a core's thresholds, and then each neuron's two inputs. */
function wordsFromThresholds(core: Neurons, given: Given): number[] {
  const { v_thresh } = given.parameters(core);
  const { isyn_exc, isyn_inh } = given.state(core);
  return [...v_thresh, ...[...v_thresh.keys()].flatMap((i) => [isyn_exc?.[i] ?? 0, isyn_inh?.[i] ?? 0])];
}
