import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { NetworkFile } from "@vspin/network";
import { type RunDocument, readRun, runDocument } from "@vspin/simulator";
import { startPynn } from "../pynn/toolchain.ts";
import { vspin } from "../vspin.ts";

const SCRIPT = fileURLToPath(new URL("../pynn/as_script.py", import.meta.url));

export type Loads = RunDocument["slippage"];

/** Builds networks by PyNN's calls, the same on either engine, and runs them on a four-chip board. */
export async function runAsScripts(engine: "fast" | "arm", files: NetworkFile[]): Promise<Loads[]> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-"));
  try {
    const paths = files.map((_, index) => join(folder, `${index}.json`));
    for (const [index, path] of paths.entries()) writeFileSync(path, JSON.stringify(files[index]));
    const flags = [
      "--engine",
      engine,
      "--machine",
      "spinn3",
      "--seed",
      "1",
      "--threads",
      "1",
      "--out",
      "run.vspin",
    ];
    const args = [...flags, SCRIPT, "--counts", ...paths];
    const { status, stderr } =
      engine === "arm" ? await startPynn(args, folder).outcome : vspin(["pynn", ...args], { cwd: folder });
    if (status !== 0) throw new Error(`A network failed on the ${engine} engine:\n${stderr.slice(-3000)}`);
    return files.map(
      (_, index) =>
        runDocument(readRun(join(folder, index ? `run-${index + 1}.vspin` : "run.vspin"))).slippage,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** In the order of a mapping's cores, a name for each that both engines agree on. */
export function coreNames({ cores }: Pick<Loads, "cores">): string[] {
  const names = cores.map(({ population, kind, first, last }) => `${population} [${first}-${last}] ${kind}`);
  return names.map((name, index) =>
    cores[index].kind === "synapse" ? `${name} ${index - names.indexOf(name)}` : name,
  );
}
