import { InputError, parseWith, readData } from "@vspin/base";
import { isRunFile, openRunFile } from "@vspin/simulator";
import { z } from "zod";
import { runReport } from "./run.ts";
import { studyReport } from "./study.ts";
import type { Report } from "./types.ts";

const STUDY_VERSION = 1;

/** JSON has null for what was not finite. */
const values = z.array(
  z
    .number()
    .nullable()
    .transform((value) => value ?? Number.NaN),
);
const axis = z.object({ label: z.string(), values: z.array(z.number()).min(1) });
const scale = z.object({ label: z.string(), log: z.boolean().optional() });
const titled = z.object({ title: z.string(), experiment: z.string().optional() });

const figure = z.discriminatedUnion("kind", [
  titled
    .extend({ kind: z.literal("lines"), x: axis, y: scale, series: z.array(axis.extend({ values })) })
    .refine(({ x, series }) => series.every(({ values }) => values.length === x.values.length), {
      error: "each series needs a value for every x.",
    }),
  titled
    .extend({ kind: z.literal("heatmap"), x: axis, y: axis, z: scale.extend({ columns: z.array(values) }) })
    .refine(
      ({ x, y, z: { columns } }) =>
        columns.length === x.values.length && columns.every(({ length }) => length === y.values.length),
      { error: "z needs a value for every x and y." },
    ),
  titled.extend({
    kind: z.literal("table"),
    columns: z.array(z.string()),
    rows: z.array(z.array(z.union([z.string(), z.number(), z.null().transform(() => "")]))),
  }),
]);

const savedStudy = z.object({
  title: z.string(),
  source: z.string(),
  seed: z.number(),
  full: z.boolean(),
  parameters: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])),
  checks: z.array(
    z.object({
      experiment: z.string(),
      claim: z.string(),
      expected: z.string(),
      measured: z.string(),
      passed: z.boolean().nullable(),
      reason: z.string().optional(),
    }),
  ),
  figures: z.array(figure),
  notes: z.array(z.string()),
});

function savedStudyReport(path: string): Report {
  const data = readData(path) as { format?: unknown; version?: unknown } | null;
  if (data?.format !== "vspin-study") {
    throw new InputError(
      path,
      "this is neither a saved run nor a saved study. For a network, use `vspin run` or `vspin map` with --report FILE.html.",
    );
  }
  if (Number(data.version) > STUDY_VERSION)
    throw new InputError(path, "this study was saved by a newer release. Update vspin to read it.");
  return studyReport(parseWith(savedStudy, data, path));
}

/** The report of what `run --out` or `study --out` wrote. */
export function savedReport(path: string): Report {
  if (/\.(json|ya?ml)$/i.test(path) && !isRunFile(path)) return savedStudyReport(path);
  const file = openRunFile(path);
  try {
    return runReport(file);
  } finally {
    file.close();
  }
}
