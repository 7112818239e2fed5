import { createRequire } from "node:module";
import { plain } from "./text.ts";

// Importing a CommonJS package makes Node start a parser for it, which takes longer than the package itself.
const widthOf: typeof import("string-width") = createRequire(import.meta.url)("string-width");

/**
 * Rows as aligned lines, with every cell made safe for a terminal.
 * `align` has a letter for each column, `l` or `r`; columns beyond it go left.
 */
export function table(rows: string[][], align = ""): string[] {
  const cells = rows.map((row) => row.map(plain));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  }
  const pad = (cell: string, column: number) => {
    const space = " ".repeat(widths[column] - widthOf(cell));
    return align[column] === "r" ? space + cell : cell + space;
  };
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}
