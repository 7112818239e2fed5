import { randomInt } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { explained, InputError, openSafely } from "@vspin/base";
import { HOST_FAULT, type Outcome, type Task } from "./job.ts";
import { runLocally } from "./local.ts";
import { lockTable } from "./lock.ts";
import { type Plan, planSweep } from "./plan.ts";
import { adoptRows } from "./resume.ts";
import { formatOf, readTable, readTag, rowOf, tableOf } from "./table.ts";
import { appendRow, writeTable } from "./table-file.ts";
import type { Row, Sweep, SweepOptions, SweepResult, SweepTable } from "./types.ts";
import { resultOf } from "./verdict.ts";

/** Makes the runs that the table at `options.out` lacks, and leaves it in order. */
export async function runSweep(sweep: Sweep, options: SweepOptions): Promise<SweepResult> {
  const { out } = options;
  formatOf(out);
  if (options.shard && sweep.seed === undefined) {
    throw new InputError("--shard", "all shards must use the same seeds. Give each the same --seed.");
  }
  const unlock = lockTable(out);
  try {
    const earlier = existsSync(out) ? readTable(out) : tableOf([], []);
    const firstSeed =
      sweep.seed ?? (earlier.rows.length > 0 ? readTag(earlier.rows[0]).firstSeed : randomInt(2 ** 31));
    const plan = await planSweep(sweep, firstSeed);
    return await new SweepUnderWay(plan, adoptRows(plan, earlier, out), options).complete();
  } finally {
    unlock();
  }
}

class SweepUnderWay {
  private readonly plan: Plan;
  private readonly rows: Map<number, Row>;
  private readonly options: SweepOptions;
  /** The numbers of this shard's runs that are to be made. */
  private readonly wanted: number[];
  private made = 0;

  constructor(plan: Plan, rows: Map<number, Row>, options: SweepOptions) {
    this.plan = plan;
    this.rows = rows;
    this.options = options;
    const { index, count } = options.shard ?? { index: 0, count: 1 };
    const all = Array.from({ length: plan.points.length * plan.seeds }, (_, i) => i + 1);
    this.wanted = all.filter((run) => run % count === index % count && !this.isDone(run));
  }

  async complete(): Promise<SweepResult> {
    const { out, queue, keepRuns, onProgress } = this.options;
    if (keepRuns !== undefined) prepareFolder(keepRuns);
    if (this.wanted.length > 0) {
      const sender =
        queue && (await (await import("./queue/sender.ts")).openSender(queue, this.plan.options));
      try {
        for (const run of this.wanted) this.rows.delete(run);
        writeTable(out, this.table());
        onProgress?.(0, this.wanted.length);
        await (sender ? sender.run(this.tasks(), this.options) : runLocally(this.tasks(), this.options));
      } finally {
        if (sender) await sender.close();
      }
    }
    const table = this.table();
    writeTable(out, table);
    return resultOf(table, this.made, this.wanted.length - this.made, this.plan.warnings);
  }

  private table(): SweepTable {
    return tableOf(this.plan.columns, this.rows.values());
  }

  private isDone(run: number): boolean {
    const row = this.rows.get(run);
    if (row?.status !== "ok")
      return row !== undefined && !this.options.retryFailed && !String(row.error).startsWith(HOST_FAULT);
    const { runFile } = this.locate(run);
    return runFile === undefined || existsSync(runFile);
  }

  private locate(run: number) {
    const { points, seeds, firstSeed } = this.plan;
    const { keepRuns } = this.options;
    const point = points[Math.floor((run - 1) / seeds)];
    const seed = firstSeed + ((run - 1) % seeds);
    return { point, seed, runFile: keepRuns && join(keepRuns, `${point.inputs}-${seed}.vspin`) };
  }

  private async *tasks(): AsyncGenerator<Task> {
    let latest: { point: unknown; text: string } | undefined;
    for (const run of this.wanted) {
      const { point, seed, runFile } = this.locate(run);
      const finish = (outcome: Outcome) => this.record(run, outcome);
      if ("error" in point.network) {
        finish({ error: point.network.error.message });
        continue;
      }
      if (latest?.point !== point) latest = { point, text: await point.network.text() };
      const job = { network: latest.text, seed, options: this.plan.options };
      yield { id: `${this.plan.tag}-${run}`, job, runFile, finish };
    }
  }

  private record(run: number, outcome: Outcome): void {
    const { point, seed, runFile } = this.locate(run);
    const { columns, tag } = this.plan;
    const result =
      "error" in outcome
        ? { status: "failed", error: outcome.error }
        : {
            ...outcome.figures,
            status: "ok",
            warnings: [...new Set([...point.warnings, ...outcome.warnings])].join(" "),
            run_file: runFile && basename(runFile),
          };
    const row = rowOf(columns, { ...result, ...point.cells, run, seed, inputs: point.inputs, sweep: tag });
    appendRow(this.options.out, columns, row);
    this.rows.set(run, row);
    this.made++;
    this.options.onProgress?.(this.made, this.wanted.length);
  }
}

function prepareFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw explained(error, path, "write");
  }
  openSafely(join(path, "run.vspin")).discard();
}
