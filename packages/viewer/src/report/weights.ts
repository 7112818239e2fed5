import { formatCount } from "@vspin/base";
import { changesWeights, createWiring, type Network, type NeuronPopulation } from "@vspin/network";
import type { RecordedRun } from "@vspin/simulator";
import { note, plotted } from "./blocks.ts";
import type { Plot, Section } from "./types.ts";

const MOST_BINS = 40;
const MOST_HISTOGRAMS = 48;

/** Whether a report of this network has a use for its final weights. */
export function hasLearning(network: Network): boolean {
  return network.projections.some(changesWeights);
}

/** Goes through a list that need not fit in memory. */
type Pieces = () => Iterable<Iterable<number>>;

function forEach(list: Pieces, act: (value: number) => void): void {
  for (const piece of list()) for (const value of piece) act(value);
}

/** As drawn, so before they were rounded to 16 bits. */
function initialWeights(network: Network, projection: number, seed: number): Pieces {
  const wiring = createWiring(network, projection, seed);
  return function* () {
    for (let target = 0; target < network.populations[network.projections[projection].post].size; target++) {
      const count = wiring.draw(target, true);
      yield wiring.weights.subarray(0, count).map(Math.abs);
    }
  };
}

/**
 * Counts of each list in the same bins, with the last count repeated at the last edge. Every bin holds
 * equally many multiples of `unit`, since stored weights would otherwise leave a comb of empty bins.
 */
export function histograms(lists: Pieces[], unit: number): { edges: number[]; counts: number[][] } {
  let [low, high] = [Number.POSITIVE_INFINITY, 0];
  for (const list of lists) {
    forEach(list, (value) => {
      low = Math.min(low, Math.round(value / unit));
      high = Math.max(high, Math.round(value / unit));
    });
  }
  if (low >= high) [low, high] = [0, 2 * high];
  const width = Math.ceil((high - low + 1) / MOST_BINS);
  const length = Math.floor((high - low) / width) + 1;
  const counts = lists.map((list) => {
    const bins = new Array<number>(length).fill(0);
    forEach(list, (value) => bins[Math.floor((Math.round(value / unit) - low) / width)]++);
    return [...bins, bins[length - 1]];
  });
  return { edges: counts[0].map((_, i) => plotted((low + i * width - 0.5) * unit, 9)), counts };
}

function histogramOf(source: RecordedRun, index: number): Plot {
  const { mapping, seed } = source.run;
  const { label, post, receptor } = mapping.network.projections[index];
  const { model } = mapping.network.populations[post] as NeuronPopulation;
  const unit = model.recordable[model.receptorKinds[receptor] === "excitatory" ? "gsyn_exc" : "gsyn_inh"];
  const stored = 2 ** (mapping.populations[post].ringShifts[receptor] - 15) / model.weightGain;
  function* finalWeights() {
    for (const { weights } of source.connectionPieces(index)) yield weights;
  }
  const lists = [finalWeights, initialWeights(mapping.network, index, seed)];
  const { edges, counts } = histograms(lists, stored);
  return {
    kind: "lines",
    histogram: true,
    title: `Weights of ${label}`,
    x: { label: unit ? `Weight (${unit})` : "Weight", values: edges },
    y: { label: "Synapses" },
    series: ["At the end", "At the start"].map((when, i) => ({ label: when, values: counts[i] })),
  };
}

export function weightSections(source: RecordedRun): Section[] {
  const learning = source.run.mapping.network.projections.flatMap((one, index) =>
    changesWeights(one) ? index : [],
  );
  if (learning.length === 0) return [];
  const title = "Learning";
  if (!source.hasWeights)
    return [
      {
        title,
        blocks: [
          note(
            "For histograms of the learned weights, use vspin run with --report, or with --out and --weights.",
          ),
        ],
      },
    ];
  const figures = learning.slice(0, MOST_HISTOGRAMS).map((index) => histogramOf(source, index));
  const cut = `Only the first ${MOST_HISTOGRAMS} of ${formatCount(learning.length)} learning projections are drawn.`;
  return [
    {
      title,
      blocks: [...(figures.length < learning.length ? [note(cut)] : []), { kind: "figures", figures }],
    },
  ];
}
