import { formatCount, InputError, type Warning } from "@vspin/base";
import type { SweepResult } from "@vspin/sweep";
import { defineCommand } from "../frame/command.ts";
import { integerFlag, listFlag, switchFlag, textFlag, valueFlag } from "../frame/flag-types.ts";
import { jsonFlag, machineFlags, mappingFlags, runFlags, runOptions, setFlag } from "../frame/flags.ts";
import { watchInterrupts } from "../frame/interrupt.ts";
import { printJson, printLines, printWarnings, withConsoleOnStderr } from "../frame/output.ts";
import { checkDistinct } from "../frame/paths.ts";
import { reportFlag, reportOf } from "../frame/report.ts";
import { createProgressBar } from "../terminal/progress.ts";
import { plain } from "../terminal/text.ts";
import { sweepDocument, sweepSummary } from "../views/sweep.ts";

function parseShard(text: string): { index: number; count: number } {
  const [, index, count] = (/^(\d{1,7})\/(\d{1,7})$/.exec(text) ?? []).map(Number);
  if (count > 0 && index <= count) return { index, count };
  throw new InputError(
    "--shard",
    `got "${text}". Write I/N, as in 2/8, with I from 1 to N or from 0 to N - 1.`,
  );
}

const sweepFlags = {
  vary: listFlag(
    "KEY=A,B,C or KEY=FROM:TO:STEP: a parameter or field, and its values; repeat for a grid",
    (axes) => axes,
  ),
  points: textFlag("points", "A CSV, JSON or YAML list of points, each run with the whole grid"),
  set: { ...setFlag.set, describe: "KEY=VALUE: a parameter or field that all runs share; may be repeated" },
  seeds: integerFlag("seeds", "Runs per point, with seeds counted up from --seed (default: 1)", 1, 1e6),
  "keep-runs": textFlag("keep-runs", "A folder in which to keep every run's file"),
  weights: switchFlag("Add the mean final weights to the table, and all of them to kept runs"),
  "retry-failed": switchFlag("Make the runs that failed again"),
  queue: textFlag("queue", "redis://HOST: hand the runs to `vspin worker`s"),
  shard: valueFlag("shard", "I/N: make only every Nth run, for a job array", parseShard),
  ...runFlags,
  seed: { ...runFlags.seed, describe: "The first seed (default: the table's, else drawn)" },
  threads: { ...runFlags.threads, describe: "Runs at a time (default: one per CPU)" },
  ...machineFlags,
  ...mappingFlags,
};

function print(result: SweepResult, out: string, json: boolean | undefined): void {
  if (json) printJson(sweepDocument(result, out));
  else printLines(sweepSummary(result, out));
  if (!json) printWarnings(result.warnings);
}

export default defineCommand({
  command: "sweep <network> [tables..]",
  describe: "Run a network over many parameters and seeds, into one table",
  positionals: {
    network: "A .json or .yaml file, a .ts or .js module, or a built-in name",
    tables: "With --merge, all arguments are shards' tables",
  },
  flags: {
    out: textFlag("out", "The table, .csv or .jsonl; only what it lacks is run (default: sweep.csv)"),
    ...sweepFlags,
    merge: switchFlag("Join shards' tables into --out, and run nothing"),
    ...reportFlag,
    ...jsonFlag,
  },
  examples: [
    ["sweep net.yaml --vary populations.in.parameters.rate=5:50:5 --seeds 10", "Ten rates, ten seeds each"],
    ["sweep net.ts --points list.csv --queue redis://localhost", "Listed points, on workers"],
    ["sweep --merge part-1.csv part-2.csv --out all.csv", "Join two shards"],
  ],
  async handler(args) {
    const { network, out = "sweep.csv", queue, shard, keepRuns, retryFailed } = args;
    const tables = [args.tables ?? []].flat();
    const { mergeTables, parseAxis, readPoints, runSweep } = await import("@vspin/sweep");
    const saveReport = reportOf({ ...args, out }, [...tables, args.points]);
    const warnings: Warning[] = [];
    const report = async (result: SweepResult) => {
      result.warnings.unshift(...warnings);
      print(result, out, args.json);
      await saveReport?.(({ sweepReport }) => sweepReport(result, out));
    };
    if (args.merge) {
      const stray = Object.keys(sweepFlags).find((flag) => args[flag] !== undefined);
      if (stray)
        throw new InputError(`--${stray}`, "has no effect with --merge, which runs nothing. Leave it out.");
      return report(mergeTables([network, ...tables], out));
    }
    if (tables.length > 0)
      throw new InputError(tables[0], "a sweep has one network. To join tables, add --merge.");
    if (queue && args.threads)
      throw new InputError("--threads", "the workers make the runs. Give it to them.");
    checkDistinct("--out", out, [network, args.points]);

    const { seed, threads, ...options } = runOptions(args);
    const sweep = {
      network,
      fixed: args.set,
      points: args.points === undefined ? undefined : readPoints(args.points, warnings),
      grid: args.vary?.map(parseAxis),
      seed,
      seeds: args.seeds,
      options: { ...options, weights: args.weights || undefined },
    };
    const interrupts = watchInterrupts();
    const progress = createProgressBar();
    const onProgress = (done: number, total: number) => {
      if (done === 0) interrupts.arm();
      progress.update(`${formatCount(done)} of ${formatCount(total)} runs`, done / total);
    };
    const onNotice = (message: string) => {
      progress.clear();
      process.stderr.write(`${plain(message)}\n`);
    };
    progress.update("Building the networks");
    const how = {
      out,
      threads,
      queue,
      shard,
      keepRuns,
      retryFailed,
      signal: interrupts.signal,
      onProgress,
      onNotice,
    };
    const result = await withConsoleOnStderr(() => runSweep(sweep, how)).finally(() => {
      progress.clear();
      interrupts.release();
    });
    await report(result);
    process.exitCode = interrupts.status();
    if (result.missing === 0 && result.failed > 0 && result.failed === result.table.rows.length) {
      throw new InputError(out, "every run failed. Mend the cause above, and run again with --retry-failed.");
    }
  },
});
