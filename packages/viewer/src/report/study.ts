import { countOf, formatCount } from "@vspin/base";
import type { Check, Figure, StudyResult } from "@vspin/studies";
import { note, table } from "./blocks.ts";
import type { Block, Report, Verdict } from "./types.ts";

const WHOLE = "the saved study";

function verdictsOf(checks: Check[]): Verdict[] {
  const [held, failed, shown] = [true, false, null].map((verdict) =>
    checks.filter(({ passed }) => passed === verdict),
  );
  const judged = countOf(held.length + failed.length, "judged claim");
  const outcome: Verdict = {
    question: "Do the judged claims hold?",
    good: failed.length === 0,
    ...(failed.length === 0
      ? { answer: "Yes", detail: `${formatCount(held.length)} of ${judged} passed.` }
      : {
          answer: `No: ${formatCount(failed.length)} of ${judged} failed`,
          detail: failed.map(({ experiment, claim }) => `${experiment}: ${claim}.`).join(" "),
        }),
  };
  if (shown.length === 0) return [outcome];
  const detail = "They are shown among the checks, each with the reason.";
  return [outcome, { question: "What is not judged?", answer: countOf(shown.length, "claim"), detail }];
}

function checkBlocks(checks: Check[]): Block[] {
  const reasons = [...new Set(checks.flatMap(({ passed, reason }) => (!passed && reason) || []))];
  const verdict = ({ passed, reason }: Check) => {
    if (passed) return "Passed";
    return (passed === null ? "Not judged" : "Failed") + (reason ? ` [${reasons.indexOf(reason) + 1}]` : "");
  };
  const columns = ["Claim", "Expected", "Measured", "Verdict"];
  const rows = checks.map((check) => [check.claim, check.expected, check.measured, verdict(check)]);
  return [
    ...table({ columns, rows, good: checks.map(({ passed }) => passed) }, WHOLE),
    ...reasons.map((reason, i) => note(`[${i + 1}] ${reason}`)),
  ];
}

function figureBlocks(figures: Figure[]): Block[] {
  const plots = figures.filter((figure) => figure.kind !== "table");
  const tables = figures
    .filter((figure) => figure.kind === "table")
    .flatMap(({ title, columns, rows }) =>
      table({ title, columns, firstNumber: 1, rows: rows.map((row) => row.map(String)) }, WHOLE),
    );
  return plots.length > 0 ? [{ kind: "figures", figures: plots }, ...tables] : tables;
}

export function studyReport(study: Omit<StudyResult, "format" | "version" | "name" | "passed">): Report {
  const { title, source, seed, full, parameters, checks, figures, notes } = study;
  const names = [...new Set(checks.map(({ experiment }) => experiment))];
  const experiments = names.flatMap((name): Block[] => [
    { kind: "heading", text: name },
    ...figureBlocks(figures.filter(({ experiment }) => experiment === name)),
    ...checkBlocks(checks.filter(({ experiment }) => experiment === name)),
  ]);
  const others = figures.filter(({ experiment }) => experiment === undefined || !names.includes(experiment));
  const settings = Object.entries(parameters)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `, ${name} = ${value}`);
  const sections = [
    { title: "To bear in mind", blocks: notes.map(note) },
    { title: "Figures", blocks: figureBlocks(others) },
    { title: "Experiments", blocks: experiments },
  ];
  return {
    title,
    subtitle: `${source}; seed ${seed}, ${full ? "whole" : "short"} protocol${settings.join("")}`,
    verdicts: verdictsOf(checks),
    warnings: [],
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}
