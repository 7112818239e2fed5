import type { CorePlace } from "@vspin/arm";
import { InputError } from "@vspin/base";
import { integerFlag, valueFlag } from "../frame/flag-types.ts";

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

/** What `serve` and `exec` share. */
export const engineFlags = {
  firmware: valueFlag("firmware", "The SCAMP version to claim: auto (default), or X.Y.Z", parseFirmware),
  threads: integerFlag("threads", "Threads that run the chips (default: the host's CPUs, up to 4)", 1, 256),
};
