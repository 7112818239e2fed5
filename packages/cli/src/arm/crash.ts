import type { Crash } from "@vspin/arm";
import { plain } from "../terminal/text.ts";

export function printCrash({ x, y, p, name, error, damage }: Crash): void {
  const cause = damage ? `its APLX file is damaged: ${damage}` : error;
  process.stderr.write(`error: core ${x},${y},${p} (${plain(name)}) crashed: ${cause}\n`);
}
