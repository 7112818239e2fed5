import { formatSeconds } from "@vspin/base";
import { describeFile } from "@vspin/network";
import { type RecordedRun, type Run, runDocument } from "@vspin/simulator";
import { note } from "./blocks.ts";
import { boardBlocks } from "./board.ts";
import { energySections, energyVerdict } from "./energy.ts";
import { fitVerdict, placementBlocks, sizeOf } from "./placement.ts";
import { loadBlocks, realTimeVerdict } from "./real-time.ts";
import { rewiringSections } from "./rewiring.ts";
import { bandsOf, ratesOf, timelineSections } from "./timeline.ts";
import type { Report, Section } from "./types.ts";
import { weightSections } from "./weights.ts";

/** What is said of any run, with `activity` after the board. */
export function aroundActivity(run: Run, activity: Section[]): Report {
  const document = runDocument(run);
  const { mapping, slippage, energy, model_ms, arithmetic, seed, files } = document;
  const ran = model_ms > 0;
  const time = `${formatSeconds(model_ms / 1000)} of model time${run.partial ? " (stopped early)" : ""}`;
  const how = document.spynnaker
    ? `sPyNNaker ${document.spynnaker} on the ARM engine`
    : `${arithmetic}, ${document.timing} timing`;
  return {
    title: document.title || "A run",
    subtitle: `${sizeOf(mapping)}, ${how}, seed ${seed}; ${time}`,
    verdicts: [fitVerdict(mapping), ...(ran ? [realTimeVerdict(slippage), energyVerdict(energy)] : [])],
    warnings: run.warnings,
    notes: run.notes,
    sections: [
      { title: "Board", blocks: boardBlocks(run.mapping, slippage, ran ? run.record : undefined) },
      ...activity,
      ...(ran ? energySections(energy) : []),
      ...(files.length > 0 ? [{ title: "Input files", blocks: files.map(describeFile).map(note) }] : []),
      { title: "Placement", blocks: [...placementBlocks(mapping), ...(ran ? loadBlocks(slippage) : [])] },
    ],
  };
}

/** `findings` are the lines of the network's own `describeRun`. */
export function runReport(source: RecordedRun, findings: string[] = []): Report {
  const { run } = source;
  return aroundActivity(run, [
    ...timelineSections(source, { bands: bandsOf(source), rates: ratesOf(run) }),
    ...(findings.length > 0
      ? [{ title: "Findings", blocks: [{ ...note(findings.join("\n")), verbatim: true }] }]
      : []),
    ...weightSections(source),
    ...rewiringSections(run),
  ]);
}
