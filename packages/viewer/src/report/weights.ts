import { formatCount } from "@vspin/base";
import { changesWeights, createWiring, type Network, type NeuronPopulation } from "@vspin/network";
import { note, plotted } from "./blocks.ts";
import type { RecordedRun } from "./recordings.ts";
import type { Plot, Section } from "./types.ts";

const MOST_BINS = 40;
const MOST_HISTOGRAMS = 48;

/** Whether a report of this network has a use for its final weights. */
export function hasLearning(network: Network): boolean {
  return network.projections.some(changesWeights);
}

/** As drawn, so before they were rounded to 16 bits. */
function initialWeights(network: Network, projection: number, seed: number): number[] {
  const wiring = createWiring(network, projection, seed);
  const weights = [];
  for (let target = 0; target < network.populations[network.projections[projection].post].size; target++) {
    const count = wiring.draw(target, true);
    for (let i = 0; i < count; i++) weights.push(Math.abs(wiring.weights[i]));
  }
  return weights;
}

/**
 * Counts of each list in the same bins, with the last count repeated at the last edge. Every bin holds
 * equally many multiples of `unit`, since stored weights would otherwise leave a comb of empty bins.
 */
export function histograms(lists: Iterable<number>[], unit: number): { edges: number[]; counts: number[][] } {
  let [low, high] = [Number.POSITIVE_INFINITY, 0];
  for (const list of lists) {
    for (const value of list) {
      low = Math.min(low, Math.round(value / unit));
      high = Math.max(high, Math.round(value / unit));
    }
  }
  if (low >= high) [low, high] = [0, 2 * high];
  const width = Math.ceil((high - low + 1) / MOST_BINS);
  const length = Math.floor((high - low) / width) + 1;
  const counts = lists.map((list) => {
    const bins = new Array<number>(length).fill(0);
    for (const value of list) bins[Math.floor((Math.round(value / unit) - low) / width)]++;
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
  const lists = [source.connections(index).weights, initialWeights(mapping.network, index, seed)];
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
