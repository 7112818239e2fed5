import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inCamelCase, machinesFolder } from "@vspin/machine";
import type { Timing } from "../chip/timing.ts";

export function readTiming(): Timing {
  const text = readFileSync(join(machinesFolder(), "chips", "spinnaker1.json"), "utf8");
  const figures: Record<string, { value: number }> = JSON.parse(text).figures;
  const values = Object.fromEntries(Object.entries(figures).map(([name, { value }]) => [name, value]));
  return inCamelCase<Timing>(values as Parameters<typeof inCamelCase<Timing>>[0]);
}
