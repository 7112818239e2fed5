import { InputError, type Warning } from "../errors.ts";
import type { Separator } from "./cells.ts";

type Mark = "." | ",";

const PLAIN = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
/** Thousands in groups, with any decimals after the other mark. */
const GROUPED = /^[-+]?[1-9]\d{0,2}([., '’])(?:\d{3}\1)*\d{3}(?:(?!\1)([.,])\d+)?$/;
/** Python's `repr` of a NumPy number, or of a long one in Python 2. */
const WRAPPED = /^(?:(?:np|numpy)\.(?:float|u?int)\d*\((.*)\)|(-?\d+)L)$/;
const LONGEST_NUMBER = 400;
const CURE = "Save the file with decimal points, commas between columns, and no grouping.";

const NAMES = { ".": "point", ",": "comma" } as const;
const otherThan = (mark: string): Mark => (mark === "." ? "," : ".");

/** In ASCII, and bare. NFKC mends full-width digits and no-break spaces, but would make 10³ into 103. */
function plainly(cell: string): string {
  if (cell.length > LONGEST_NUMBER) return "";
  const text = /[^ -~]/.test(cell)
    ? cell.replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (wide) => wide.normalize("NFKC")).replace("−", "-")
    : cell;
  const wrapped = WRAPPED.exec(text);
  return wrapped ? (wrapped[1] ?? wrapped[2]) : text;
}

/** Whether a cell is a number under some convention. */
export function isNumber(cell: string): boolean {
  const text = plainly(cell);
  return PLAIN.test(text) || GROUPED.test(text);
}

interface Sighting {
  mark: Mark;
  cell: string;
  line: number;
}

/** Reads the numbers of one file. `1,500` and `1.500` mean nothing by themselves, so the other numbers decide. */
export class NumberReader {
  readonly #path: string;
  readonly #separator: Separator;
  /** The first number that showed what the decimal mark is. */
  #decimal?: Sighting;
  /** For each mark, the first number that was read as a decimal without such proof. */
  readonly #assumed = new Map<Mark, Sighting>();
  /** The first number whose only mark was taken to group thousands. */
  #grouped?: Sighting;
  #isGroupingShown = false;

  constructor(path: string, separator: Separator) {
    this.#path = path;
    this.#separator = separator;
  }

  /** Learns from a cell without reading it. Show it the first rows before reading any. */
  survey(cell: string, line: number, isWhole = false): void {
    const text = plainly(cell);
    const [, group, decimal] = GROUPED.exec(text) ?? [];
    const marks = text.match(/[.,]/g) ?? [];
    if (marks.length === 0 || !(group || PLAIN.test(text))) return;
    if (group === undefined || decimal) this.#prove((decimal ?? marks[0]) as Mark, cell, line);
    else if (marks.length > 1 || (isWhole && !text.endsWith("000") && this.#mayGroup(group))) {
      this.#prove(otherThan(group), cell, line);
    } else return;
    this.#isGroupingShown ||= group === "." || group === ",";
  }

  /** NaN unless the cell is a number. `isWhole` says that its column holds whole numbers. */
  read(cell: string, line: number, isWhole = false): number {
    if (/^\d{1,30}$/.test(cell)) return Number(cell);
    this.survey(cell, line, isWhole);
    const text = plainly(cell);
    const group = GROUPED.exec(text)?.[1];
    if (!PLAIN.test(text)) return group ? Number(text.replaceAll(group, "").replace(",", ".")) : Number.NaN;
    if (group) {
      const sighting = { mark: group as Mark, cell, line };
      if (this.#decimal && this.#decimal.mark !== group) {
        this.#grouped ??= sighting;
        return Number(text.replace(group, ""));
      }
      if (!this.#decimal && !this.#assumed.has(sighting.mark)) this.#assumed.set(sighting.mark, sighting);
    }
    return Number(text.replace(",", "."));
  }

  /** The mark with which any plain number can now be read as it stands. */
  get settled(): Mark | undefined {
    const mark = this.#decimal?.mark;
    // A file with three decimals throughout never proves its point.
    if (!mark && this.#assumed.has(".") && !this.#mayGroup(".")) return ".";
    return mark === this.#separator ? undefined : mark;
  }

  /** How the numbers were written, where that is not the plain way. */
  get convention(): string | undefined {
    if (this.#decimal?.mark === ",") return "decimal commas";
    return this.#isGroupingShown || this.#grouped ? "commas that group thousands" : undefined;
  }

  /** Refuses, or warns of, what the whole file has left in doubt. */
  finish(warnings: Warning[]): void {
    const [point, comma] = [this.#assumed.get("."), this.#assumed.get(",")];
    const misread = this.#decimal && this.#assumed.get(otherThan(this.#decimal.mark));
    if (this.#decimal && misread) throw this.#conflict(misread, this.#decimal);
    const doubted = this.#decimal ? undefined : (comma ?? point);
    if (doubted && doubted === comma)
      throw new InputError(this.#placeOf(comma), `${twoReadings(comma)}. ${CURE}`);
    // A point is far more often a decimal mark than not.
    if (doubted && this.#mayGroup(".")) {
      const message = `${this.#placeOf(doubted)} was read with a decimal point, but ${twoReadings(doubted)}. ${CURE}`;
      warnings.push({ code: "decimal_point_assumed", message });
    }
    if (this.#decimal && this.#grouped && !this.#isGroupingShown) {
      const reason = `It was read as thousands, since line ${this.#decimal.line} has "${this.#decimal.cell}"`;
      const message = `${this.#placeOf(this.#grouped)}: ${twoReadings(this.#grouped)}. ${reason}. ${CURE}`;
      warnings.push({ code: "thousands_assumed", message });
    }
  }

  /** Semicolons come from the countries that group thousands with a point. */
  #mayGroup(mark: string): boolean {
    return mark === "," || this.#separator === ";";
  }

  #prove(mark: Mark, cell: string, line: number): void {
    this.#decimal ??= { mark, cell, line };
    if (this.#decimal.mark !== mark) throw this.#conflict({ mark, cell, line }, this.#decimal);
  }

  #conflict(one: Sighting, other: Sighting): InputError {
    const [here, there] = [one, other].map(({ mark }) => `a decimal ${NAMES[mark]}`);
    const problem = `"${one.cell}" seems to have ${here}, but "${other.cell}" on line ${other.line} has ${there}`;
    return new InputError(this.#placeOf(one), `${problem}, so one may group thousands. ${CURE}`);
  }

  #placeOf({ line }: Sighting): string {
    return `${this.#path}: line ${line}`;
  }
}

function twoReadings({ mark, cell }: Sighting): string {
  const [small, large] = [".", ""].map((instead) => Number(plainly(cell).replace(mark, instead)));
  return `the ${NAMES[mark]} in "${cell}" could mark decimals or thousands: it is ${small} or ${large}`;
}
