import type { Profile } from "@vspin/arm";
import { countOf, formatCount, formatPercent, sum } from "@vspin/base";
import { hex } from "../arm/crash.ts";
import { functionAt } from "../arm/elf.ts";
import type { Sources } from "../arm/sources.ts";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";

const RANGE_BYTES = 256;
const MOST_ROWS = 20;

/** `end` is the first address after it. */
interface Part {
  function: string | null;
  address: number;
  end: number;
  cycles: number;
}

/** The busiest first. What no function holds goes by ranges of addresses. */
function partsOf({ itcm, cyclesAt }: Profile, sources: Sources): Part[] {
  const elf = sources.elfOf(itcm);
  const parts = new Map<string, Part>();
  for (const [at, cycles] of cyclesAt) {
    const start = at - (at % RANGE_BYTES);
    const { name, address, end } = functionAt(elf, at) ?? {
      name: null,
      address: start,
      end: start + RANGE_BYTES,
    };
    const key = `${name} ${address}`;
    parts.set(key, { function: name, address, end, cycles: cycles + (parts.get(key)?.cycles ?? 0) });
  }
  return [...parts.values()].sort((a, b) => b.cycles - a.cycles || a.address - b.address);
}

export function profileDocument(profiles: Profile[], sources: Sources) {
  return profiles.map((profile) => {
    const { name, loads, cycles, cyclesAt } = profile;
    const idle_cycles = cycles - sum([...cyclesAt.values()]);
    return { name, loads, cycles, idle_cycles, parts: partsOf(profile, sources) };
  });
}

export function profileLines(profiles: Profile[], sources: Sources): string[] {
  if (profiles.length === 0) return ["", "No program ran, so there is no profile."];
  return profileDocument(profiles, sources).flatMap(({ name, loads, cycles, idle_cycles, parts }) => {
    const rest = parts.slice(MOST_ROWS);
    const rows: [string, number][] = [
      ...parts
        .slice(0, MOST_ROWS)
        .map((part): [string, number] => [
          part.function ?? `${hex(part.address)}-${hex(part.end - 1)}`,
          part.cycles,
        ]),
      [`(${formatCount(rest.length)} more)`, sum(rest.map((part) => part.cycles))],
      ["(waking, and repeats of an idle loop)", idle_cycles],
    ];
    const shown = rows
      .filter(([, count]) => count > 0)
      .map(([label, count]) => [formatCount(count), formatPercent(count / cycles), label]);
    return [
      "",
      `== Profile of ${plain(name) || "a program without a name"}: ${countOf(cycles, "cycle")} awake, in ${countOf(loads, "load")}`,
      ...table([["Cycles", "Share", "Where"], ...shown], "rrl"),
    ];
  });
}
