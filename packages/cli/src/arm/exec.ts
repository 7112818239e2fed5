import { type CorePlace, type Crash, execProgram } from "@vspin/arm";
import { InputError, readBytes, type Warning } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import { watchInterrupts } from "../frame/interrupt.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";
import { execDocument, execLines, execWarnings } from "../views/exec.ts";
import { profileDocument, profileLines } from "../views/profile.ts";
import { crashPrinter } from "./crash.ts";
import { type EngineFlags, gdbOptions } from "./flags.ts";
import { Sources } from "./sources.ts";

interface ExecFlags extends EngineFlags {
  program: string;
  cores?: CorePlace[];
  time?: number;
}

/** Does the work of `vspin exec`, and gives its exit status. */
export async function executeProgram(
  machine: Machine,
  warnings: Warning[],
  flags: ExecFlags,
): Promise<number> {
  const {
    program: name,
    cores = [{ x: 0, y: 0, p: 1 }],
    time: timeMs = 10_000,
    threads,
    firmware,
    profile,
  } = flags;
  const program = readBytes(name);
  const sources = new Sources(flags.elf, name);
  const [interrupts, ending] = [watchInterrupts(), new AbortController()];
  const gdb = gdbOptions(flags, { core: cores[0], isDebugged: () => true, onKill: () => ending.abort() });
  if (gdb && !cores.some(({ x, y, p }) => x === gdb.core.x && y === gdb.core.y && p === gdb.core.p))
    throw new InputError("--gdb-core", "the program is not loaded on this core. Name one of --cores.");

  const [crashes, printCrash] = [[] as Crash[], crashPrinter(sources)];
  function onCrash(crash: Crash): void {
    crashes.push(crash);
    printCrash(crash);
  }
  interrupts.arm();
  interrupts.signal.addEventListener("abort", () => ending.abort());
  const result = await execProgram({
    ...{ machine, program, name, cores, timeMs, threads, firmware },
    ...{ signal: ending.signal, onCrash, gdb, profiles: profile },
  }).finally(interrupts.release);

  warnings.push(...execWarnings(result, sources));
  if (flags.json) {
    const profiles = profile ? profileDocument(result.profiles, sources) : undefined;
    printJson({ ...execDocument(result, crashes, sources), profiles, warnings });
  } else {
    printLines([...execLines(result, sources), ...(profile ? profileLines(result.profiles, sources) : [])]);
    printWarnings(warnings);
  }
  return interrupts.status() ?? (result.cores.some(({ state }) => state === "RTE") ? 1 : 0);
}
