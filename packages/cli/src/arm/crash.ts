import type { Crash, CrashSite } from "@vspin/arm";
import { table } from "../terminal/table.ts";
import { plain, printedLines } from "../terminal/text.ts";
import { type Elf, functionAt } from "./elf.ts";
import type { Sources } from "./sources.ts";

const [LR, PC] = [14, 15];
const REGISTERS = [...Array.from({ length: 13 }, (_, index) => `r${index}`), "sp", "lr", "pc", "cpsr"];
const REGISTERS_A_LINE = 4;
const LAST_LINES = 40;
const IN_A_ROW_MS = 5000;

/** By SARK's name. */
const CAUSES: Record<string, string> = {
  RESET: "a jump to address 0, as through a null function pointer",
  UNDEF: "an undefined instruction",
  SVC: "a supervisor call without a handler",
  PABT: "a jump to an address without memory",
  DABT: "a load or store that failed",
  IRQ: "an interrupt without a handler",
  FIQ: "a fast interrupt without a handler",
  VIC: "an interrupt without a vector",
  MALLOC: "the heap is full",
  DIV0: "a division by zero",
  IOBUF: "no SDRAM is left for its IOBUF",
  NULL: "a null pointer",
  VER: "it was built for another version of SCAMP than --firmware",
};

export const hex = (word: number): string => `0x${word.toString(16).padStart(8, "0")}`;

function causeOf({ error, site, damage }: Crash): string {
  if (damage) return `its APLX file is damaged: ${damage}`;
  if (site?.reached !== undefined) return `a load or store at ${hex(site.reached)} failed`;
  return CAUSES[error] ?? "it called rt_error";
}

function nameAt(elf: Elf | undefined, address: number): string | null {
  const found = functionAt(elf, address);
  return found ? `${found.name}+0x${(address - found.address).toString(16)}` : null;
}

function registersOf({ registers, cpsr }: CrashSite): Record<string, number> {
  const known = [...registers, cpsr].flatMap((value, index) =>
    value === null ? [] : [[REGISTERS[index], value]],
  );
  return Object.fromEntries(known);
}

export function crashDocument(crash: Crash, sources: Sources) {
  const { error, site, itcm } = crash;
  const address = site?.registers[PC] ?? null;
  return {
    error,
    cause: causeOf(crash),
    address,
    instruction: site?.instruction ?? null,
    function: (address !== null && functionAt(sources.elfOf(itcm), address)?.name) || null,
    registers: site ? registersOf(site) : {},
  };
}

function siteLines(site: CrashSite, elf: Elf | undefined): string[] {
  const [address, link] = [site.registers[PC] as number, site.registers[LR] as number];
  const place = (at: number) => [hex(at), nameAt(elf, at)].filter(Boolean).join(" in ");
  const [, target] = /^blx?\w* (0x[0-9a-f]+)$/.exec(site.instruction ?? "") ?? [];
  const called = target && functionAt(elf, Number(target))?.name;
  const cells = Object.entries(registersOf(site)).map(([name, value]) => [name, hex(value)]);
  const rows = Array.from({ length: Math.ceil(cells.length / REGISTERS_A_LINE) }, (_, row) =>
    cells.slice(row * REGISTERS_A_LINE, (row + 1) * REGISTERS_A_LINE).flat(),
  );
  return [
    `at ${place(address)}${site.instruction ? `: ${site.instruction}` : ""}${called ? ` (${called})` : ""}`,
    ...(site.exception && functionAt(elf, link) ? [`lr leads back to ${place(link - (link % 2))}`] : []),
    ...table(rows, "rl".repeat(REGISTERS_A_LINE)),
  ].map(plain);
}

function logLines(log: string): string[] {
  if (log.trim() === "") return [];
  const lines = printedLines(log);
  const heading =
    lines.length > LAST_LINES ? `IOBUF, the last ${LAST_LINES} of ${lines.length} lines:` : "IOBUF:";
  return [heading, ...lines.slice(-LAST_LINES).map((line) => `  ${line}`)];
}

/**
 * Gives what prints each crash. A fault tends to strike all cores of a program alike, so of several in a row at one
 * instruction only the first is shown in full.
 */
export function crashPrinter(sources: Sources): (crash: Crash) => void {
  let last = { key: "", at: 0 };
  return (crash) => {
    const { x, y, p, name, error, site, itcm, iobuf } = crash;
    const headline = `error: core ${x},${y},${p}${name && ` (${plain(name)})`} crashed with ${error}: ${causeOf(crash)}.`;
    const [key, elf] = [`${name} ${error} ${site?.registers[PC]}`, sources.elfOf(itcm)];
    const advice =
      sources.elves.length > 0
        ? "No ELF file at hand is of this build, so functions have no names."
        : "--elf FILE would name the function.";
    const details = site && [
      ...siteLines(site, elf),
      ...logLines(sources.logOf(itcm, iobuf)),
      ...(elf ? [] : [advice]),
    ];
    const shown =
      site && key === last.key && performance.now() - last.at < IN_A_ROW_MS
        ? ["at the same instruction"]
        : (details ?? []);
    last = { key, at: performance.now() };
    process.stderr.write(`${[headline, ...shown].join("\n  ")}\n`);
  };
}
