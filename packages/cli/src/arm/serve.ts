import { once } from "node:events";
import { serveBoard } from "@vspin/arm";
import { countOf, type Warning } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import { watchInterrupts } from "../frame/interrupt.ts";
import { printLines, printWarnings } from "../frame/output.ts";
import { profileDocument, profileLines } from "../views/profile.ts";
import { crashPrinter } from "./crash.ts";
import { type EngineFlags, gdbOptions } from "./flags.ts";
import { Sources } from "./sources.ts";
import { boardVersion, firmwareFor, NEWER_FIRMWARE, OLDER_FIRMWARE, toolchainAtHand } from "./toolchain.ts";

function greeting(machine: Machine, address: string, firmware: string): string[] {
  const { name, boards, chips } = machine;
  const other = firmware.startsWith("3.")
    ? `sPyNNaker 7.2 and later need --firmware ${NEWER_FIRMWARE}`
    : `sPyNNaker 7.1 and earlier need --firmware ${OLDER_FIRMWARE}`;
  return [
    `${name}: ${countOf(boards, "board")}, ${countOf(chips.length, "chip")}, listening at ${address}. Ctrl-C stops it.`,
    `It claims SCAMP ${firmware}; ${other}.`,
    "For sPyNNaker, put this in the spynnaker.cfg beside your script:",
    "",
    "  [Machine]",
    `  machine_name = ${address}`,
    `  version = ${boardVersion(machine)}`,
    ...["spalloc_server", "remote_spinnaker_url", "bmp_names"].map((option) => `  ${option} = None`),
    "  virtual_board = False",
  ];
}

/** Does the work of `vspin serve`, until it is interrupted. */
export async function serveMachine(
  machine: Machine,
  warnings: Warning[],
  flags: EngineFlags & { address?: string },
): Promise<void> {
  const { address = "127.0.0.1", threads, json, profile } = flags;
  const firmware = flags.firmware ?? firmwareFor(toolchainAtHand());
  const sources = new Sources(flags.elf);
  const gdb = gdbOptions(flags, {
    core: { x: 0, y: 0, p: 1 },
    isDebugged: (itcm) => sources.elves.length === 0 || sources.elfOf(itcm) !== undefined,
    // The board outlives a debugger.
    onKill: () => undefined,
  });
  const server = await serveBoard({
    ...{ machine, address, threads, firmware, adapts: flags.firmware === undefined },
    ...{ onCrash: crashPrinter(sources), gdb, profiles: profile },
  });
  const interrupts = watchInterrupts();
  interrupts.arm();
  try {
    const { boards, chips } = machine;
    if (!json) printWarnings(warnings);
    const document = { address, boards, chips: chips.length, firmware, warnings };
    printLines(json ? [JSON.stringify(document)] : greeting(machine, address, firmware));
    await Promise.race([once(interrupts.signal, "abort"), server.failed]);
    if (profile && json)
      printLines([JSON.stringify({ profiles: profileDocument(server.profiles(), sources) })]);
    else if (profile) printLines(profileLines(server.profiles(), sources));
  } finally {
    await server.close();
    interrupts.release();
  }
}
