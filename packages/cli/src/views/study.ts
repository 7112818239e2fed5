import { countOf } from "@vspin/base";
import type { Check, StudyResult, TableFigure } from "@vspin/studies";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";

export function describeStudy(result: StudyResult): string[] {
  const { title, source, seed, full, checks, figures, notes } = result;
  const experiments = [...new Set(checks.map((check) => check.experiment))];
  return [
    title,
    source,
    `Seed ${seed}${full ? ", whole protocol" : ""}`,
    ...experiments.flatMap((name) => [
      "",
      plain(name),
      ...indented(describeChecks(checks.filter((check) => check.experiment === name))),
    ]),
    ...figures.flatMap((figure) => (figure.kind === "table" ? describeTable(figure) : [])),
    "",
    ...notes.map((note) => `Note: ${plain(note)}`),
    ...(notes.length > 0 ? [""] : []),
    conclusion(checks),
  ];
}

function describeChecks(checks: Check[]): string[] {
  const reasons = [...new Set(checks.flatMap(({ reason }) => reason ?? []))];
  const verdict = ({ passed, reason = "" }: Check) => {
    if (passed === null) return `shown[${reasons.indexOf(reason) + 1}]`;
    return passed ? "pass" : reason ? `FAIL[${reasons.indexOf(reason) + 1}]` : "FAIL";
  };
  const rows = checks.map((check) => [check.claim, check.expected, check.measured, verdict(check)]);
  return [
    ...table([["claim", "expected", "measured", "verdict"], ...rows]),
    ...reasons.map((reason, i) => `[${i + 1}] ${plain(reason)}`),
  ];
}

function describeTable({ title, columns, rows }: TableFigure): string[] {
  const cells = [columns, ...rows.map((row) => row.map(String))];
  return ["", title, ...indented(table(cells, `l${"r".repeat(columns.length - 1)}`))];
}

function conclusion(checks: Check[]): string {
  const [held, failed, shown] = [true, false, null].map(
    (verdict) => checks.filter(({ passed }) => passed === verdict).length,
  );
  const judged = countOf(held + failed, "judged claim");
  const known = checks.filter(({ passed, reason }) => passed === false && reason).length;
  const passing =
    known > 0 ? `${held} of ${judged} hold, and the rest are known not to` : `all ${judged} hold`;
  const outcome = failed === known ? `Passed: ${passing}.` : `FAILED: ${failed} of ${judged}.`;
  return shown === 0
    ? outcome
    : `${outcome} ${shown} more ${shown === 1 ? "is" : "are"} shown but not judged.`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
