import { countOf, listed, quoted, type Warning } from "@vspin/base";
import type { Run } from "@vspin/simulator";
import type { ToolchainMapping } from "./messages.ts";

/** The toolchain words a fault once for each core. This gives the first of each kind, with their number. */
function provenanceWarnings(reports: Iterable<string>, labels: string[]): Warning[] {
  const kinds = new Map<string, string[]>();
  for (const report of reports) {
    const kind = labels.reduce((text, label) => text.replaceAll(label, ""), report).replace(/[^A-Za-z]/g, "");
    if (!kinds.get(kind)?.push(report)) kinds.set(kind, [report]);
  }
  return [...kinds.values()].map(([first, ...others]) => ({
    code: "toolchain_provenance",
    message:
      first.replace(/\s+/g, " ").trim() +
      (others.length > 0 ? ` (${countOf(others.length, "more like this", "more like this")}.)` : ""),
  }));
}

interface Context {
  given: ToolchainMapping;
  reports: Iterable<string>;
  /** Whether a document or a run file is written. */
  isKept: boolean;
  isSaved: boolean;
}

export function armWarnings(run: Run, { given, reports, isKept, isSaved }: Context): Warning[] {
  const labels = given.populations.map(({ label }) => label);
  const uncounted = labels.filter((_, index) => run.counted?.spikesFrom[index] === "incomplete");
  const all = [
    run.partial && {
      code: "partial_run",
      message: `The run was stopped early. Its results cover only the ${run.modelMs} ms that the toolchain had read back.`,
    },
    ...run.mapping.machine.warnings,
    isSaved &&
      given.unkept.length > 0 && {
        code: "recording_not_saved",
        message: `A run file has no place for ${listed(given.unkept)}. Save that from the script.`,
      },
    isKept &&
      uncounted.length > 0 && {
        code: "spikes_not_counted",
        message: `Spikes that are neither recorded nor sent as packets cannot be counted. For the rate of ${listed(uncounted.map(quoted))}, record them all.`,
      },
    ...provenanceWarnings(
      reports,
      labels.toSorted((a, b) => b.length - a.length),
    ),
  ];
  return all.filter((warning) => warning !== false);
}
