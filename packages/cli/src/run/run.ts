import { dirname } from "node:path";
import { InputError } from "@vspin/base";
import type { PacketCounts } from "@vspin/live";
import { inputEndMs, type Network, type NetworkParameters } from "@vspin/network";
import {
  inputEndedNotes,
  type Run,
  runDocument,
  type SimulationOptions,
  Spool,
  simulate,
  wholeRecordings,
} from "@vspin/simulator";
import { watchInterrupts } from "../frame/interrupt.ts";
import { createLog } from "../frame/log.ts";
import { type ResolvedNetwork, resolveNetwork } from "../frame/network.ts";
import { printJson, printLines, printWarnings, withConsoleOnStderr } from "../frame/output.ts";
import { reportOf } from "../frame/report.ts";
import { createProgressBar, withProgress } from "../terminal/progress.ts";
import { plain } from "../terminal/text.ts";
import { packetLine } from "../views/live.ts";
import { runLines } from "../views/run.ts";
import { type LiveArguments, usesUdp } from "./live-flags.ts";

interface RunArguments extends LiveArguments {
  network: string;
  set?: NetworkParameters;
  trace?: { population: string; neuron: number };
  profile?: boolean;
  report?: string;
  json?: boolean;
  verbose?: unknown;
}

type TerminalRun = Run & { packets?: PacketCounts };

/** Returns what to call with the model time done. It tells the user, once, that an endless run's input has ended. */
function watchInput(network: Network): (doneMs: number) => void {
  let endMs = inputEndMs(network) ?? Infinity;
  return (doneMs) => {
    if (doneMs <= endMs) return;
    endMs = Infinity;
    createProgressBar().clear();
    printWarnings([], inputEndedNotes(network, doneMs));
  };
}

/** Runs with a progress bar, logs and Ctrl-C. It keeps no recordings in memory. */
async function runInTerminal(
  network: Network,
  options: SimulationOptions,
  args: RunArguments,
): Promise<TerminalRun> {
  const start = args.live || usesUdp(args) ? (await import("./live.ts")).simulatorFor(args) : simulate;
  const log = await createLog(args);
  const interrupts = watchInterrupts();
  let watch: ReturnType<typeof watchInput> | undefined;
  const run = (onProgress?: SimulationOptions["onProgress"]) =>
    start(network, {
      keepRecordings: false,
      ...options,
      trace: args.trace && { ...args.trace, onLine: (line) => process.stderr.write(`${plain(line)}\n`) },
      // Loading the network is part of the build, so that counts from the start of the process.
      startedAt: 0,
      signal: interrupts.signal,
      onProgress(progress) {
        watch?.(progress.doneMs);
        onProgress?.(progress);
      },
      onStage: (stage, seconds) => log("mapping stage done", { stage, seconds }),
      onLoaded(simulation) {
        interrupts.arm();
        if (args.forever) watch = watchInput(simulation.mapping.network);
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

/** What a run must keep for `--report`. */
async function reportOptions(
  network: Network,
  { time, weights }: SimulationOptions,
  spool: Spool,
): Promise<SimulationOptions> {
  if (time === Number.POSITIVE_INFINITY) {
    throw new InputError(
      "--report",
      "needs a run with an end. Save the run with --out FILE, then use `vspin report FILE`.",
    );
  }
  const { hasLearning } = await import("@vspin/viewer");
  return { onRecording: spool.add, weights: weights || hasLearning(network), keepWeights: true };
}

/** Under `--report`, a network's `describeRun` may read the recordings. Only if it does are they put in memory. */
function withRecordings(run: Run, spool: Spool): Run {
  let recordings: Run["recordings"] | undefined;
  return {
    ...run,
    get recordings() {
      recordings ??= wholeRecordings(spool.recorded(run));
      return recordings;
    },
  };
}

function printRun(run: TerminalRun, findings: string[], args: RunArguments, out?: string): void {
  const document = runDocument(run);
  const { events, late } = run.record.liveInput;
  const live = run.packets && { packets: run.packets, inputs: events.length, late_inputs: late };
  if (args.json) {
    printJson({ ...document, findings, live });
    return;
  }
  printLines(runLines(run, document, { out, profile: args.profile }));
  if (live) printLines([packetLine(live.packets, live.inputs)]);
  printWarnings(run.warnings, run.notes);
  if (findings.length > 0) printLines(["", ...findings.map(plain)]);
}

export async function runAndReport(args: RunArguments, options: SimulationOptions): Promise<void> {
  const saveReport = reportOf(args);
  const { network, describeRun, defaults } = await resolveNetwork(args.network, args.set, args.forever);
  const spool = new Spool(args.report && dirname(args.report));
  try {
    const forReport = saveReport && (await reportOptions(network, options, spool));
    const run = await runInTerminal(network, { ...defaults, ...options, ...forReport }, args);
    const findings = await findingsOf(saveReport ? withRecordings(run, spool) : run, describeRun);
    printRun(run, findings, args, options.out);
    await saveReport?.(({ runReport }) => runReport(spool.recorded(run), findings));
  } finally {
    spool.close();
  }
}
