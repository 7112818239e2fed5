import {
  countOf,
  type DelimitedText,
  InputError,
  isNumber,
  NumberReader,
  quoted,
  type Row,
  RowScanner,
} from "@vspin/base";
import { factorOf, type Heading, headingsOf, keyOf } from "./header.ts";
import { type Layout, layoutOf, type TableForm } from "./layout.ts";
import { refuseTooLong } from "./length.ts";
import { Selection, type SelectionForm } from "./selection.ts";
import { counted } from "./summary.ts";

interface Form extends TableForm, SelectionForm {
  /** The field whose unit a column called `unit` gives. */
  unitOf?: number;
  /** What else a file without a header might be, for a row that does not fit. */
  otherLayouts?: string;
  /** Whether the file may have more rows than a list, because not all of them are kept. */
  isFiltered?: boolean;
}

/** Takes a row's numbers in the order of the fields, NaN for an absent one. Returns what is wrong with it, if anything. */
type RowReader = (values: Float64Array, line: number) => string | undefined;

/** Undefined, with a warning, for a table without rows. */
export function openTable(text: DelimitedText, form: Form): Table | undefined {
  const layout = layoutOf(text, form);
  return layout && new Table(text, form, layout);
}

/** A table of numbers, read as a stream however it was saved: see docs/lists.md. */
export class Table {
  readonly layout: Layout;
  readonly headings: Heading[];
  /** The columns that nothing reads. */
  readonly unread: number[];
  /** The header's line, or else the first row's. */
  readonly place: string;
  readonly #text: DelimitedText;
  readonly #form: Form;
  readonly #selection: Selection;
  readonly #numbers: NumberReader;
  readonly #unitColumn: number;
  readonly #cells: Float64Array;
  #comments = 0;

  constructor(text: DelimitedText, form: Form, layout: Layout) {
    this.#text = text;
    this.#form = form;
    this.layout = layout;
    this.place = `${text.path}: line ${(layout.header ?? layout.sample[0]).number}`;
    this.headings = headingsOf(layout.names, form.fields, this.place);
    this.#selection = new Selection(text.path, this.headings, form);
    this.#numbers = new NumberReader(text.path, layout.separator);
    this.#cells = new Float64Array(this.headings.length);
    const keys = this.headings.map(({ name }) => keyOf(name));
    this.#unitColumn = this.headings.some(({ field }) => field === form.unitOf) ? keys.indexOf("unit") : -1;
    // In a table of `vspin export`, these belong to the variable.
    const explained = keys.includes("variable") && form.implied ? ["value", "unit"] : [];
    const used = [...this.#selection.columns, this.#unitColumn];
    this.unread = [...keys.keys()].filter(
      (column) =>
        this.headings[column].field < 0 && !used.includes(column) && !explained.includes(keys[column]),
    );
  }

  /** The unit's factor, if the header names one for a field. */
  factorOf(field: number): number | undefined {
    return this.headings.find((heading) => heading.field === field)?.factor;
  }

  read(onRow: RowReader): void {
    const { headings } = this;
    const { sample, separator, header } = this.layout;
    const isPlain = this.#selection.columns.length === 0 && this.#unitColumn < 0;
    if (isPlain && !this.#form.isFiltered) refuseTooLong(this.#text.path, this.#text.head, sample[0].number);
    this.#survey();
    const cells = this.#cells;
    const scanner = new RowScanner(separator, cells);
    scanner.decimalMark = this.#numbers.settled;
    const values = new Float64Array(this.#form.fields.length).fill(Number.NaN);
    const fields = Int32Array.from(headings, ({ field }) => field);
    const factors = Float64Array.from(headings, ({ factor = 1 }) => factor);
    const pass = (line: number) => {
      for (let column = 0; column < fields.length; column++) {
        if (fields[column] >= 0) values[fields[column]] = cells[column] * factors[column];
      }
      const problem = onRow(values, line);
      if (problem) throw this.#error(line, problem);
      return true;
    };
    const options = {
      from: sample[0].number,
      separator,
      hasRemarks: isPlain,
      isRow: (row: string[]) =>
        this.#selection.columns.includes(0) && row.length === headings.length && row.some(isNumber),
      onComment: () => this.#comments++,
      take: isPlain ? (text: string, line: number) => scanner.scan(text) && pass(line) : undefined,
    };
    this.#text.rows(options, (row) => {
      if (row.text === header?.text || !this.#readCells(row)) return;
      scanner.decimalMark = this.#numbers.settled;
      pass(row.number);
    });
    this.#finish();
  }

  /** For the summary, once the rows are read. */
  describe(): { format: string; passed_over: string[] } {
    const read = this.headings.flatMap(({ field }) => this.#form.fields[field]?.name ?? []);
    const { convention } = this.#numbers;
    const columns = this.unread.map((column) => {
      const { name } = this.headings[column];
      return name === ""
        ? `column ${column + 1}, which has no name`
        : `the column ${quoted(name.slice(0, 60))}`;
    });
    return {
      format: `${read.join(", ")}${convention ? `, with ${convention}` : ""}`,
      passed_over: [
        ...this.layout.passedOver,
        ...counted(this.layout.comments + this.#comments, "comment"),
        ...columns.slice(0, 20),
        ...this.#selection.passedOver,
      ],
    };
  }

  #survey(): void {
    for (const { cells, number } of this.layout.sample) {
      if (cells.length > this.headings.length) continue;
      for (const [column, cell] of cells.entries()) {
        const field = this.#form.fields[this.headings[column].field];
        if (field) this.#numbers.survey(cell, number, field.isWhole);
      }
    }
  }

  #finish(): void {
    const { warnings, fields, columns } = this.#form;
    this.#numbers.finish(warnings);
    const { emptiness } = this.#selection;
    if (emptiness)
      warnings.push({
        code: "list_empty",
        message: `${this.#text.path}: ${emptiness}. Check that it is the right file.`,
      });
    const unread = this.unread
      .map((column) => this.headings[column].name)
      .filter((name) => name !== "" && !(columns && name === "-"));
    if (unread.length === 0) return;
    const message = `${this.place}: not read: ${quoted(unread.join(", ").slice(0, 200))}. Only ${fields.map(({ name }) => name).join(", ")} count.`;
    warnings.push({ code: "column_ignored", message });
  }

  /** Returns whether the row is wanted. */
  #readCells(row: Row): boolean {
    const { cells, number } = row;
    const last = this.headings.findLastIndex(({ field }) => field >= 0);
    if (cells.length <= last || cells.length > this.headings.length)
      throw this.#error(number, this.#miscount(row));
    if (!this.#selection.takes(row)) return false;
    for (let column = 0; column <= last; column++) {
      const field = this.#form.fields[this.headings[column].field];
      if (!field) continue;
      const cell = cells[column];
      this.#cells[column] =
        field.words?.get(cell.toLowerCase()) ?? this.#numbers.read(cell, number, field.isWhole);
      if (this.headings[column].field === this.#form.unitOf) this.#cells[column] *= this.#unitIn(row, column);
      if (Number.isFinite(this.#cells[column])) continue;
      const found = cell === "" ? "is empty" : `is ${quoted(cell.slice(0, 40))}`;
      const layouts = cell.includes(",") ? this.#form.otherLayouts : undefined;
      throw this.#error(
        number,
        `${field.name} ${found}. ${layouts ?? "Give a plain number, without units."}`,
      );
    }
    return true;
  }

  #unitIn({ cells, number }: Row, column: number): number {
    const unit = cells[this.#unitColumn];
    if (!unit || this.headings[column].factor !== undefined) return 1;
    const field = this.#form.fields[this.headings[column].field];
    // A user's own cell may have any unit, and `vspin export` writes its weights as they are.
    const factor = factorOf(unit, field) ?? (keyOf(this.headings[0].name) === "projection" ? 1 : undefined);
    if (factor !== undefined) return factor;
    const known = Object.keys(field.units ?? {}).join(", ");
    throw this.#error(
      number,
      `the unit is ${quoted(unit.slice(0, 40))}. Give the ${field.name} in one of ${known}.`,
    );
  }

  #miscount({ cells, text }: Row): string {
    const names = this.headings.map(({ field }) => this.#form.fields[field]?.name ?? "-");
    const { separator, header } = this.layout;
    const problem = `has ${countOf(cells.length, "value")} for the columns ${names.join(", ")}.`;
    const layouts = header || !this.#form.otherLayouts ? "" : ` ${this.#form.otherLayouts}`;
    if (cells.length < names.length)
      return `${problem} Complete the row, or check that the file was not cut off.${layouts}`;
    if (separator !== "," || text.includes(".")) return `${problem} Name every column in a header.${layouts}`;
    return `${problem} If commas also mark decimals, separate with semicolons; else name every column in a header.${layouts}`;
  }

  #error(line: number, problem: string): InputError {
    return new InputError(`${this.#text.path}: line ${line}`, problem);
  }
}
