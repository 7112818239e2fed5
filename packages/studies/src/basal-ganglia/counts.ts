import { bootstrapEqualMeans, mean, standardDeviation } from "@vspin/api";
import { brief, type Criterion, experiment, judge, near, under, unjudged } from "../frame/claims.ts";
import type { Findings } from "../types.ts";
import { NUCLEI, type Nucleus } from "./network.ts";

type Counts = Record<Nucleus, number>[];

/** The paper's Table IV: mean spikes in 6 s, and the achieved significance level of the difference. */
const PAPER: Record<Nucleus, { board: number; spineml: number; asl: string }> = {
  D1: { board: 3127, spineml: 2869, asl: "0.016" },
  D2: { board: 0.33, spineml: 0.5, asl: "0.22" },
  FSI: { board: 1.73, spineml: 1.47, asl: "0.28" },
  STN: { board: 1072, spineml: 1158, asl: "under 0.0001" },
  GPe: { board: 8207, spineml: 8518, asl: "under 0.0001" },
  SNr: { board: 3510, spineml: 3705, asl: "under 0.0001" },
};

/** How far a mean may lie from the real board's. Doubles run 2 to 3% high in the three tonic populations. */
const FIXED_POINT = { D1: 0.12, STN: 0.04, GPe: 0.01, SNr: 0.02 };
const DOUBLES = { D1: 0.15, STN: 0.06, GPe: 0.04, SNr: 0.04 };

function criterion(label: Nucleus, shares: typeof FIXED_POINT): Criterion {
  if (label === "D2" || label === "FSI") return under(label === "D2" ? 3 : 5);
  return near(PAPER[label].board, shares[label]);
}

function column(counts: Counts, label: Nucleus): number[] {
  return counts.map((trial) => trial[label]);
}

/** Judges both sets of counts against the real board's, and compares them as the paper compared its two. */
export function countSpikes(board: Counts, twin: Counts, seed: number): Findings {
  const against = (counts: Counts, shares: typeof FIXED_POINT) =>
    NUCLEI.map((label) => judge(`${label} spikes`, criterion(label, shares), mean(column(counts, label))));
  const tests = NUCLEI.map((label) =>
    bootstrapEqualMeans(column(board, label), column(twin, label), { seed }),
  );
  const levels = NUCLEI.map((label, i) =>
    unjudged(
      "The test flags one in ten pairs of equal means, and the paper's SpineML trials seem to share one wiring.",
      {
        claim: `${label}: achieved significance level`,
        expected: PAPER[label].asl,
        measured: tests[i].asl === 0 ? "under 0.0001" : brief(tests[i].asl),
      },
    ),
  );
  const spread = (counts: number[]) => `${brief(mean(counts))} (${brief(standardDeviation(counts))})`;
  return {
    checks: [
      ...experiment(
        `Spikes in 6 s against the real board, mean of ${board.length} trials`,
        against(board, FIXED_POINT),
      ),
      ...experiment("The same in float64 with forward Euler, as in SpineML", against(twin, DOUBLES)),
      ...experiment("Bootstrap test of equal means, s16.15 against float64", levels),
    ],
    figures: [
      {
        kind: "table",
        title: "Spikes in 6 s: mean (deviation between trials)",
        columns: ["Population", "Real board", "s16.15", "SpineML", "float64", "Difference (error)", "t"],
        rows: NUCLEI.map((label, i) => [
          label,
          PAPER[label].board,
          spread(column(board, label)),
          PAPER[label].spineml,
          spread(column(twin, label)),
          `${brief(tests[i].difference)} (${brief(tests[i].standardError)})`,
          brief(tests[i].t),
        ]),
      },
    ],
    notes: [],
  };
}
