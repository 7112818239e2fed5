import { formatNumber, type Warning } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import type { MapDocument, SlippageEstimate } from "@vspin/profiler";
import { boardBlocks } from "./board.ts";
import { ENERGY_QUESTION } from "./energy.ts";
import { fitVerdict, placementBlocks, sizeOf } from "./placement.ts";
import { loadBlocks, realTimeVerdict } from "./real-time.ts";
import type { Report, Verdict } from "./types.ts";

function idleVerdict({ machine: { power, boards, name } }: Mapping): Verdict {
  const question = ENERGY_QUESTION;
  if (!power) return { question, answer: "Not known", detail: `${name} has no power data.` };
  const detail = "What the network adds depends on its spikes: vspin run estimates it.";
  return { question, answer: `${formatNumber(boards * power.boardWatts)} W idle`, detail };
}

/** `document` is what `vspin map --json` prints. */
export function mapReport(
  mapping: Mapping,
  document: MapDocument & { slippage: SlippageEstimate; warnings: Warning[] },
): Report {
  const { slippage, warnings, notes } = document;
  return {
    title: mapping.network.title || "A mapping",
    subtitle: `${sizeOf(document)}, placer ${document.placer}; mapped, not run`,
    verdicts: [fitVerdict(document), realTimeVerdict(slippage), idleVerdict(mapping)],
    warnings,
    notes,
    sections: [
      { title: "Board", blocks: boardBlocks(mapping, slippage) },
      { title: "Placement", blocks: [...placementBlocks(document), ...loadBlocks(slippage)] },
    ],
  };
}
