import { InputError } from "@vspin/base";
import type { Network, NetworkParameters } from "@vspin/network";
import { type Run, runDocument, type SimulationOptions, simulate } from "@vspin/simulator";
import { watchInterrupts } from "../frame/interrupt.ts";
import { createLog } from "../frame/log.ts";
import { type ResolvedNetwork, resolveNetwork, withConsoleOnStderr } from "../frame/network.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";
import { withProgress } from "../terminal/progress.ts";
import { plain } from "../terminal/text.ts";
import { runLines } from "../views/run.ts";

interface RunArguments {
  network: string;
  set?: NetworkParameters;
  trace?: { population: string; neuron: number };
  profile?: boolean;
  json?: boolean;
  verbose?: unknown;
}

/**
 * Runs with a progress bar, logs and Ctrl-C. Recordings go only to `out` unless `keepRecordings` is set,
 * which a report needs; a live view attaches through `live` and `onLoaded`.
 */
async function runInTerminal(network: Network, options: SimulationOptions, args: RunArguments): Promise<Run> {
  const log = await createLog(args);
  const interrupts = watchInterrupts();
  const run = (onProgress?: SimulationOptions["onProgress"]) =>
    simulate(network, {
      keepRecordings: false,
      ...options,
      trace: args.trace && { ...args.trace, onLine: (line) => process.stderr.write(`${plain(line)}\n`) },
      // Loading the network is part of the build, so that counts from the start of the process.
      startedAt: 0,
      signal: interrupts.signal,
      onProgress,
      onStage: (stage, seconds) => log("mapping stage done", { stage, seconds }),
      onLoaded(simulation) {
        interrupts.arm();
        log("board loaded", { seed: simulation.seed, cores: simulation.mapping.cores.length });
        return options.onLoaded?.(simulation);
      },
    });
  try {
    const result = await (args.trace || args.verbose ? run() : withProgress(run));
    log("run done", { model_ms: result.modelMs, run_s: result.record.host.runS, partial: result.partial });
    if (result.partial) process.exitCode = interrupts.status();
    return result;
  } finally {
    interrupts.release();
  }
}

/** A fault in the network's own `describeRun` must not cost the user the run, so it becomes a warning. */
async function findingsOf(run: Run, describeRun: ResolvedNetwork["describeRun"]): Promise<string[]> {
  try {
    const lines: unknown = await withConsoleOnStderr(() => describeRun?.(run) ?? []);
    if (Array.isArray(lines) && lines.every((line) => typeof line === "string")) return lines;
    throw new InputError("its result", "must be a list of strings.");
  } catch (error) {
    const problem = error instanceof Error ? error.message : String(error);
    run.warnings.push({
      code: "describe_run_failed",
      message: `The network's describeRun failed: ${problem}`,
    });
    return [];
  }
}

export async function runAndReport(args: RunArguments, options: SimulationOptions): Promise<void> {
  const { network, describeRun, defaults } = await resolveNetwork(args.network, args.set);
  const run = await runInTerminal(network, { ...defaults, ...options }, args);
  const findings = await findingsOf(run, describeRun);
  const document = runDocument(run);
  if (args.json) return printJson({ ...document, findings });
  printLines(runLines(run, document, { out: options.out, profile: args.profile }));
  printWarnings(run.warnings);
  if (findings.length > 0) printLines(["", ...findings.map(plain)]);
}
