import { formatCount, formatNumber, significant } from "@vspin/base";
import { type Comparison, type ComparisonDocument, comparisonDocument } from "@vspin/simulator";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";

function change(board: number, float64: number): string {
  if (board === float64) return "=";
  return float64 === 0
    ? ""
    : `${board > float64 ? "+" : "-"}${formatNumber(significant((100 * Math.abs(board - float64)) / float64, 2))}%`;
}

function verdict({ first_difference: first, arithmetic }: ComparisonDocument): string[] {
  if (first === null) return ["Every spike is the same in both."];
  const sides = [`on the board (${arithmetic})`, "in float64"];
  const [fired, quiet] = first.fired_in === "board" ? sides : sides.toReversed();
  const segment = first.segment > 0 ? ` after reset ${first.segment}` : "";
  const label = plain(first.population);
  return [
    `First difference: tick ${first.tick} (${first.time_ms} ms)${segment}. Neuron ${first.neuron} of ${label} fired ${fired} but not ${quiet}.`,
    `To see why, add --trace ${label}:${first.neuron} to \`vspin run\` with the same seed.`,
  ];
}

export function compareLines(comparison: Comparison): string[] {
  const document = comparisonDocument(comparison);
  const { title, populations } = comparison.board.mapping.network;
  const rows = populations.map(({ label }) => {
    const { size, board, float64 } = document.populations[label];
    const counts = [size, board.spikes, float64.spikes].map(formatCount);
    return [
      label,
      ...counts,
      formatNumber(board.rate_hz),
      formatNumber(float64.rate_hz),
      change(board.spikes, float64.spikes),
    ];
  });
  const header = ["Population", "Size", "Board spikes", "float64 spikes", "Board Hz", "float64 Hz", "Change"];
  return [
    ...(title ? [plain(title)] : []),
    `${document.arithmetic} with 16-bit weights beside float64 with exact weights: ${formatCount(document.model_ms)} ms, seed ${document.seed}`,
    "",
    ...table([header, ...rows], "lrrrrrr"),
    "",
    ...verdict(document),
  ];
}
