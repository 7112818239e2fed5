import { histogram, ksDistance, mean, median } from "@vspin/api";
import { experiment, judge, near, spanOf, under, unjudged } from "../frame/claims.ts";
import { evenAxis, series } from "../frame/figures.ts";
import type { Figure, Findings } from "../types.ts";
import { LAYERS } from "./anatomy.ts";

/** The three distributions by which simulators are compared, per population. */
export type Activity = Record<"rates" | "variation" | "correlations", Float64Array>[];

const MEASURES = [
  { key: "rates", name: "Rate", axis: "Rate (Hz)", bins: { from: 0, to: 30, width: 1 } },
  {
    key: "variation",
    name: "Interval variability",
    axis: "CV of intervals",
    bins: { from: 0, to: 1.6, width: 0.05 },
  },
  {
    key: "correlations",
    name: "Correlation",
    axis: "Correlation",
    bins: { from: -0.05, to: 0.15, width: 0.005 },
  },
] as const;

type Measure = (typeof MEASURES)[number];

export function judgeRates(fixed: Activity, float: Activity, scale: number): Partial<Findings> {
  const against = (activity: Activity) =>
    LAYERS.map(({ label, rateHz }, i) =>
      judge(`${label} (Hz)`, near(rateHz, 0.15), mean(activity[i].rates)),
    ).map((claim) =>
      scale === 1 ? claim : unjudged("The reference is at full size, and scaling down lowers rates.", claim),
    );
  return {
    checks: [
      ...experiment("Rates in s16.15 against the reference", against(fixed)),
      ...experiment("Rates in float64 against the reference", against(float)),
    ],
  };
}

/** By population. NaN where one of the two is too quiet to give a distribution. */
function distances(first: Activity, second: Activity, { key }: Measure): number[] {
  return LAYERS.map((_, i) => {
    const [a, b] = [first[i][key], second[i][key]];
    return a.length > 0 && b.length > 0 ? ksDistance(a, b) : Number.NaN;
  });
}

/** The fixed-point run has the seed of the first float64 run. The other seeds show what chance alone does. */
export function judgeDistributions(fixed: Activity, floats: Activity[]): Partial<Findings> {
  const pairs = floats.flatMap((first, i) => floats.slice(i + 1).map((second) => [first, second]));
  const compared = MEASURES.map((measure) => {
    const bySeed = pairs.map(([first, second]) => distances(first, second, measure));
    const chance = LAYERS.map((_, i) => mean(bySeed.map((pair) => pair[i])));
    return { measure, arithmetic: distances(fixed, floats[0], measure), chance };
  });
  const claims = compared.map(({ measure, arithmetic, chance }) =>
    judge(
      `${measure.name}: under twice the distance between seeds`,
      under(2 * mean(chance)),
      mean(arithmetic),
    ),
  );
  const needsMinutes = "The reference is from 15 minutes of model time; a short run reads otherwise.";
  const typical = [
    {
      claim: "Median interval variability, s16.15",
      expected: "0.8 to 0.95",
      measured: spanOf(fixed.map(({ variation }) => median(variation))),
    },
    {
      claim: "Mean correlation, s16.15",
      expected: "-0.015 to 0.015",
      measured: spanOf(fixed.map(({ correlations }) => mean(correlations))),
    },
  ].map((claim) => unjudged(needsMinutes, claim));
  const table: Figure = {
    kind: "table",
    title: "Kolmogorov-Smirnov distance: s16.15 to float64 (between float64 seeds)",
    columns: ["Population", ...MEASURES.map(({ name }) => name)],
    rows: LAYERS.map(({ label }, i) => [
      label,
      ...compared.map(({ arithmetic, chance }) => `${arithmetic[i].toFixed(3)} (${chance[i].toFixed(3)})`),
    ]),
  };
  return {
    checks: experiment("s16.15 against float64: mean Kolmogorov-Smirnov distance", [...claims, ...typical]),
    figures: [table, ...MEASURES.flatMap((measure) => distributionFigures(fixed, floats[0], measure))],
  };
}

/** One figure for each cortical layer, with its two populations in both formats. */
function distributionFigures(fixed: Activity, float: Activity, { key, name, axis, bins }: Measure): Figure[] {
  const shares = (values: Float64Array) =>
    histogram(values, bins).map((count) => count / (values.length || 1));
  return [0, 2, 4, 6].map((first) => {
    const lines = [first, first + 1].flatMap((i) => [
      series(`${LAYERS[i].label} s16.15`, shares(fixed[i][key])),
      series(`${LAYERS[i].label} float64`, shares(float[i][key])),
    ]);
    return {
      kind: "lines",
      title: `${name} in ${LAYERS[first].label.slice(0, -1)}`,
      x: evenAxis(axis, bins.from + bins.width / 2, bins.width, lines[0].values.length),
      y: { label: "Share" },
      series: lines,
    };
  });
}
