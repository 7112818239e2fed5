import { openSafely } from "@vspin/base";
import { runStudy, STUDY_NAMES } from "@vspin/studies";
import { defineCommand } from "../frame/command.ts";
import { switchFlag, textFlag } from "../frame/flag-types.ts";
import { jsonFlag, runFlags, setFlag } from "../frame/flags.ts";
import { watchInterrupts } from "../frame/interrupt.ts";
import { printJson, printLines } from "../frame/output.ts";
import { reportFlag, reportOf } from "../frame/report.ts";
import { createProgressBar } from "../terminal/progress.ts";
import { describeStudy } from "../views/study.ts";

export default defineCommand({
  command: "study <name>",
  describe: "Repeat a paper's experiments and judge its claims",
  positionals: { name: STUDY_NAMES.join(", ") },
  flags: {
    full: switchFlag("The paper's whole protocol, not just the part that takes a minute or two"),
    seed: runFlags.seed,
    threads: { ...runFlags.threads, describe: "Worker threads (default: one for each CPU)" },
    set: { ...setFlag.set, describe: "KEY=VALUE: a parameter of the study; may be repeated" },
    out: textFlag("out", "Save the checks and the figures' data as JSON"),
    ...reportFlag,
    ...jsonFlag,
  },
  examples: [
    ["study basal-ganglia", "Judge the action-selection paper; exits 1 if a claim fails"],
    ["study lgn --full --out lgn.json", "Run all 1,640 trials of the sweep, and save the spectra"],
    ["study microcircuit --set scale=0.2", "Use a fifth of the cells, on a small host"],
  ],
  async handler({ name, full, seed, threads, set: parameters, out, report, json }) {
    const saveReport = reportOf({ report, out });
    const file = out === undefined ? undefined : openSafely(out);
    const progress = createProgressBar();
    // Half a study has no verdict to save. Ending by `exit` removes the unfinished file.
    const interrupts = watchInterrupts();
    interrupts.signal.addEventListener("abort", () => {
      progress.clear();
      process.exit(interrupts.status());
    });
    interrupts.arm();
    progress.update(`Starting ${name}`);
    const onProgress = (share: number) => progress.update(name, share);
    const result = await runStudy(name, { full, seed, threads, parameters, onProgress }).finally(
      progress.clear,
    );
    // Printed first, so that a full disk does not cost the verdict as well.
    if (json) printJson(result);
    else printLines(describeStudy(result));
    file?.write(`${JSON.stringify(result)}\n`);
    file?.commit();
    await saveReport?.(({ studyReport }) => studyReport(result));
    if (!result.passed) process.exitCode = 1;
  },
});
