import type { CorePlace, GdbOptions } from "@vspin/arm";
import { InputError } from "@vspin/base";
import { integerFlag, listFlag, switchFlag, valueFlag } from "../frame/flag-types.ts";

/** None for `auto`. */
function parseFirmware(text: string): string | undefined {
  if (text === "auto") return undefined;
  if (/^\d+\.\d+\.\d+$/.test(text) && text.split(".").every((part) => Number(part) < 256)) return text;
  throw new InputError("--firmware", `got "${text}". Give auto, or a version such as 4.0.0.`);
}

function parseCores(text: string): CorePlace[] {
  return text.split(":").flatMap((item) => {
    const [x, y, first, last = first] =
      /^(\d{1,3}),(\d{1,3}),(\d{1,2})(?:-(\d{1,2}))?$/.exec(item.trim())?.slice(1) ?? [];
    const count = Number(last) - Number(first) + 1;
    if (!(count > 0))
      throw new InputError(
        "--cores",
        `got "${item}". Write X,Y,P, or X,Y,FIRST-LAST, with colons between, as in 0,0,1:1,0,1-4.`,
      );
    return Array.from({ length: count }, (_, index) => ({
      x: Number(x),
      y: Number(y),
      p: Number(first) + index,
    }));
  });
}

export const coresFlag = valueFlag(
  "cores",
  "Where to load, as X,Y,P:X,Y,FIRST-LAST (default: 0,0,1)",
  parseCores,
);

function parseCore(text: string): CorePlace {
  if (/^\d{1,3},\d{1,3},\d{1,2}$/.test(text)) return parseCores(text)[0];
  throw new InputError("--gdb-core", `got "${text}". Name one core as X,Y,P, as in 0,0,3.`);
}

export const elfFlag = listFlag(
  "An ELF file, or a folder of them, for the names of functions; may be repeated",
  (paths) => paths,
);

/** What `serve` and `exec` share. */
export const engineFlags = {
  firmware: valueFlag("firmware", "The SCAMP version to claim: auto (default), or X.Y.Z", parseFirmware),
  threads: integerFlag("threads", "Threads that run the chips (default: the host's CPUs, up to 4)", 1, 256),
  elf: elfFlag,
  profile: switchFlag("List cycles by function or address range, at the end"),
  gdb: integerFlag("gdb", "Serve GDB's remote protocol for one core, on this port of 127.0.0.1", 0, 65535),
  "gdb-core": valueFlag("gdb-core", "The core for --gdb, as X,Y,P", parseCore),
};

export interface EngineFlags {
  threads?: number;
  firmware?: string;
  elf?: string[];
  profile?: boolean;
  gdb?: number;
  gdbCore?: CorePlace;
  json?: boolean;
}

/** None without `--gdb`. */
export function gdbOptions(
  { gdb: port, gdbCore }: EngineFlags,
  { core: usual, ...rest }: Pick<GdbOptions, "core" | "isDebugged" | "onKill">,
): GdbOptions | undefined {
  if (port === undefined && gdbCore) throw new InputError("--gdb-core", "needs --gdb, with a port.");
  if (port === undefined) return undefined;
  const core = gdbCore ?? usual;
  const onListening = (open: number) =>
    process.stderr.write(
      `For core ${core.x},${core.y},${core.p}, tell GDB: target remote 127.0.0.1:${open}\n`,
    );
  return { ...rest, core, port, onListening };
}
