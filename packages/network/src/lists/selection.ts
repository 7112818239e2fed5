import { InputError, quoted, type Row, unknownName } from "@vspin/base";
import { type Heading, keyOf } from "./header.ts";
import { counted } from "./summary.ts";

/** The value that a row must have in each of some columns. */
export type Where = Record<string, string | number>;

export interface SelectionForm {
  /** Columns, as aliases are written, that say which of several lists a row belongs to. */
  labels?: string[];
  /** Values that a row must have, in those of these columns that the table has. */
  implied?: Where;
  where?: Where;
}

/** A label as `vspin export` writes it, or a number however it is written. */
function valueIn(cell: string | number = ""): string {
  const text = String(cell).replace(/^'(?=\s*[=+\-@])/, "");
  return /^\d+\.0*$/.test(text) ? String(Number(text)) : text;
}

/** Picks the rows of one list from a table that may hold several. */
export class Selection {
  /** The columns that it reads. */
  readonly columns: number[];
  readonly #path: string;
  readonly #wanted: { column: number; name: string; value: string; others: number; other?: string }[];
  readonly #labels: { column: number; name: string; first?: string }[];
  #taken = 0;

  constructor(path: string, headings: Heading[], { labels = [], implied = {}, where = {} }: SelectionForm) {
    const columnOf = (name: string) => headings.findIndex((heading) => keyOf(heading.name) === keyOf(name));
    const absent = Object.keys(where).find((name) => columnOf(name) < 0);
    if (absent !== undefined)
      throw new InputError(
        `${path}: where`,
        unknownName(
          "column",
          absent,
          headings.map(({ name }) => name),
        ),
      );
    this.#path = path;
    this.#wanted = Object.entries({ ...implied, ...where })
      .map(([name, value]) => ({ column: columnOf(name), name, value: valueIn(value), others: 0 }))
      .filter(({ column }) => column >= 0);
    this.#labels = headings.flatMap(({ name }, column) =>
      labels.includes(keyOf(name)) ? [{ column, name }] : [],
    );
    this.columns = [...this.#wanted, ...this.#labels].map(({ column }) => column);
  }

  takes({ cells, number }: Row): boolean {
    for (const wanted of this.#wanted) {
      const value = valueIn(cells[wanted.column]);
      if (value === wanted.value) continue;
      wanted.others++;
      wanted.other ??= value;
      return false;
    }
    for (const label of this.#labels) {
      const value = valueIn(cells[label.column]);
      label.first ??= value;
      if (value === label.first) continue;
      const [name, one, other] = [label.name, label.first, value].map((text) => quoted(text.slice(0, 60)));
      throw new InputError(
        `${this.#path}: line ${number}`,
        `the column ${name} has ${one} and ${other}, so the table holds several lists. ` +
          `Choose one with where: {${name}: ${one}} beside file, or rename the column to merge them.`,
      );
    }
    this.#taken++;
    return true;
  }

  get passedOver(): string[] {
    return this.#wanted.flatMap(({ name, value, others }) =>
      counted(others, "row", `whose ${name} is not ${value}`),
    );
  }

  /** Why no row was taken, if some were there. */
  get emptiness(): string | undefined {
    const culprit = this.#wanted.findLast(({ others }) => others > 0);
    if (this.#taken > 0 || !culprit) return undefined;
    return `no row has the ${culprit.name} ${quoted(culprit.value)}; one has ${quoted(String(culprit.other).slice(0, 60))}`;
  }
}
