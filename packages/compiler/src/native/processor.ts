import { closeSync, openSync, readSync } from "node:fs";
import { cpus } from "node:os";

export interface Processor {
  /** Differs between any two processors that might not run each other's code. */
  identity: string;
  vectorBytes: 16 | 32 | 64;
}

/** The whole file has a block for each core, and takes long on a large host. */
function firstCpuInfo(): string {
  try {
    const [file, bytes] = [openSync("/proc/cpuinfo", "r"), Buffer.alloc(8192)];
    const length = readSync(file, bytes);
    closeSync(file);
    return bytes.toString("latin1", 0, length).split("\n\n")[0];
  } catch {
    return "";
  }
}

export function hostProcessor(): Processor {
  const lines = firstCpuInfo().match(/^(model|flags|Features|CPU |isa|cpu\s+:).*/gm) ?? [cpus()[0]?.model];
  const identity = [process.platform, process.arch, ...lines].join("\n");
  return { identity, vectorBytes: /\bavx512bw\b/.test(identity) ? 64 : /\bavx2\b/.test(identity) ? 32 : 16 };
}
