import { countOf } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { textFlag } from "../frame/flag-types.ts";
import { runFlags } from "../frame/flags.ts";
import { watchInterrupts } from "../frame/interrupt.ts";
import { printLines } from "../frame/output.ts";
import { plain } from "../terminal/text.ts";

export default defineCommand({
  command: "worker",
  describe: "Make the runs that `vspin sweep --queue` hands out, until stopped",
  positionals: {},
  flags: {
    queue: { ...textFlag("queue", "redis://HOST: the server that the sweep uses"), demandOption: true },
    threads: { ...runFlags.threads, describe: "Runs at a time (default: one per CPU)" },
  },
  examples: [["worker --queue redis://localhost", "Lend all of this host's CPUs to sweeps"]],
  async handler({ queue, threads }) {
    const { runWorker } = await import("@vspin/sweep");
    const { signal, arm, release } = watchInterrupts();
    const onNotice = (message: string) => process.stderr.write(`${plain(message)}\n`);
    arm();
    const made = await runWorker(queue, { threads, signal, onNotice }).finally(release);
    printLines([`Made ${countOf(made, "run")}.`]);
  },
});
