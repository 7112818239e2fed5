import { VERSION } from "@vspin/simulator";
import { pageHtml } from "../html.ts";
import type { Report } from "./types.ts";

export { comparisonReport } from "./comparison.ts";
export { mapReport } from "./map.ts";
export { runReport } from "./run.ts";
export { savedReport } from "./saved.ts";
export { studyReport } from "./study.ts";
export { sweepReport } from "./sweep.ts";
export type { Report } from "./types.ts";
export { hasLearning } from "./weights.ts";

export function reportHtml(report: Report): string {
  return pageHtml({ name: "report", title: report.title, data: { report, version: VERSION } });
}
