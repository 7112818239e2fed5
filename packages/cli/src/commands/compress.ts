import { openSafely, writeFileSafely } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { integerFlag, numberFlag, textFlag } from "../frame/flag-types.ts";
import { jsonFlag } from "../frame/flags.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";
import { createProgressBar } from "../terminal/progress.ts";
import { compressionLines, type TableSize, tooLongWarnings } from "../views/compression.ts";

const SPINNAKER_ENTRIES = 1023;

export default defineCommand({
  command: "compress <tables>",
  describe: "Compress routing tables",
  positionals: {
    tables: "PACMAN's JSON, a CSV of key,mask,route, a router's .rpt or a .bin file; each may be gzipped",
  },
  flags: {
    out: textFlag("out", "Where to write all the tables, in PACMAN's JSON layout"),
    capacity: integerFlag(
      "capacity",
      `Entries that a router holds (default: ${SPINNAKER_ENTRIES})`,
      1,
      2 ** 20,
    ),
    effort: numberFlag("effort", "How long to search, as a multiple of the default; 0 is greedy only", 0),
    ...jsonFlag,
  },
  examples: [
    ["compress routing_tables.json --out small.json", "Compress every chip's table"],
    ["compress table.csv --effort 20", "Search for longer, and only report the size"],
  ],
  async handler({ tables: path, out, capacity = SPINNAKER_ENTRIES, effort, json }) {
    const { compressTable, formatTables, readTables } = await import("@vspin/mapper");
    const tables = readTables(path);
    // Tried now and written later, so that an interrupted search leaves no temporary file behind.
    if (out !== undefined) openSafely(out).discard();
    const progress = createProgressBar();
    const compressed = tables.map((table, index) => {
      progress.update("compressing", index / tables.length);
      return { ...table, entries: compressTable(table.entries, { capacity, effort }) };
    });
    progress.clear();
    if (out !== undefined) writeFileSafely(out, formatTables(compressed));

    const sizes = tables.map(({ x, y, entries }, index): TableSize => {
      const routes = new Set(compressed[index].entries.map(({ links, cores }) => `${links} ${cores}`)).size;
      return { x, y, before: entries.length, after: compressed[index].entries.length, routes };
    });
    const warnings = tooLongWarnings(sizes, capacity);
    if (json) return printJson({ capacity, tables: sizes, warnings });
    printLines([
      ...compressionLines(sizes, capacity),
      out ? `Written to ${out}` : "Add --out FILE.json to keep them.",
    ]);
    printWarnings(warnings);
  },
});
