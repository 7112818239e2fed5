import { formatCount } from "@vspin/base";
import type { RewiringRecord } from "@vspin/emulator";
import { msOf } from "@vspin/network";
import { type Run, runDocument } from "@vspin/simulator";
import { note, table } from "./blocks.ts";
import type { Plot, Section } from "./types.ts";

const MOST_PLOTS = 48;

function plotOf(label: string, { formed, eliminated }: RewiringRecord, { mapping, modelMs }: Run): Plot {
  const soFar = (bins: Float64Array) => {
    let total = 0;
    return [0, ...bins].map((count) => (total += count));
  };
  const edges = [0, ...formed.values].map((_, bin) =>
    msOf(bin * formed.binTicks, mapping.network.timestepMs),
  );
  return {
    kind: "lines",
    title: `Rewiring of ${label}`,
    x: { label: "Time (ms)", values: edges.map((ms) => Math.min(ms, modelMs)) },
    y: { label: "Synapses so far" },
    series: [
      { label: "Formed", values: soFar(formed.values) },
      { label: "Eliminated", values: soFar(eliminated.values) },
    ],
  };
}

export function rewiringSections(run: Run): Section[] {
  const rewired = run.mapping.network.projections.flatMap(({ label }, index) => {
    const record = run.record.projections[index].dynamics?.rewiring;
    return record ? { label, record } : [];
  });
  if (rewired.length === 0) return [];
  const rows = Object.entries(runDocument(run).rewiring ?? {}).map(([label, counts]) => [
    label,
    ...[counts.first_synapses, counts.formed, counts.eliminated, counts.final_synapses].map(formatCount),
  ]);
  const figures = rewired.slice(0, MOST_PLOTS).map(({ label, record }) => plotOf(label, record, run));
  return [
    {
      title: "Rewiring",
      blocks: [
        ...table({
          columns: ["Projection", "At the start", "Formed", "Eliminated", "At the end"],
          firstNumber: 1,
          rows,
        }),
        ...(figures.length < rewired.length ? [note(`Only the first ${MOST_PLOTS} are drawn.`)] : []),
        { kind: "figures", figures },
      ],
    },
  ];
}
