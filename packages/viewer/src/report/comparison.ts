import { formatCount, formatNumber } from "@vspin/base";
import { type Comparison, type ComparisonDocument, comparisonDocument } from "@vspin/simulator";
import { table } from "./blocks.ts";
import { aroundActivity } from "./run.ts";
import { bandsOf, ratesOf, startMs, timelineSections } from "./timeline.ts";
import type { Report, Section, Verdict } from "./types.ts";

function verdictOf({ first_difference: first, arithmetic }: ComparisonDocument): Verdict {
  const question = `Is ${arithmetic} the same as float64?`;
  if (!first) return { question, answer: "Yes", good: true, detail: "Every spike is the same in both." };
  const { population, neuron, segment } = first;
  const side = first.fired_in === "board" ? "on the board" : "in float64";
  return {
    question,
    answer: `Until ${first.time_ms} ms${segment > 0 ? ` after reset ${segment}` : ""}`,
    detail:
      `Neuron ${neuron} of ${population} then fired only ${side}. ` +
      `To see why, add --trace ${population}:${neuron} to vspin run with the same seed.`,
  };
}

function rateSection({ board }: Comparison, document: ComparisonDocument): Section {
  const rows = board.mapping.network.populations.map(({ label }) => {
    const { size, board, float64 } = document.populations[label];
    const change = float64.spikes > 0 ? formatNumber(100 * (board.spikes / float64.spikes - 1)) : "";
    const rates = [board.rate_hz, float64.rate_hz].map(formatNumber);
    return [label, ...[size, board.spikes, float64.spikes].map(formatCount), ...rates, change];
  });
  const columns = [
    "Population",
    "Size",
    "Board spikes",
    "float64 spikes",
    "Board (Hz)",
    "float64 (Hz)",
    "Change (%)",
  ];
  return { title: "Rates", blocks: table({ columns, firstNumber: 1, rows }) };
}

/** Each of the board's lines or bands, followed by its twin. */
function paired<Item extends { label: string }>(board: Item[], float64: Item[]): Item[] {
  return board.flatMap((item, i) => [
    { ...item, label: `${item.label}, board` },
    { ...float64[i], label: `${item.label}, float64`, isTwin: true },
  ]);
}

export function comparisonReport(comparison: Comparison): Report {
  const { board, float64, spikes } = comparison;
  const document = comparisonDocument(comparison);
  const first = document.first_difference;
  const neuronRates = (run: typeof board) => ratesOf(run).filter(({ isSource }) => !isSource);
  const activity = timelineSections(spikes.board, {
    bands: paired(bandsOf(spikes.board), bandsOf(spikes.float64)),
    rates: paired(neuronRates(board), neuronRates(float64)),
    marks: first ? [{ ms: startMs(board, first.segment) + first.time_ms, label: "first difference" }] : [],
  });
  const report = aroundActivity(board, []);
  return {
    ...report,
    verdicts: [verdictOf(document), ...report.verdicts],
    sections: [rateSection(comparison, document), ...activity, ...report.sections],
  };
}
