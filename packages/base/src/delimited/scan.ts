import type { Separator } from "./cells.ts";

const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LOWER_E = 101;
const CASE_BIT = 32;
/** These powers, and whole numbers of up to 15 digits, are exact in a double, so one operation rounds correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const EXACT_DIGITS = 15;

/** The quick way through the usual row of plain numbers, without making strings. A test holds it to the plain way. */
export class RowScanner {
  /** A number with any other mark is left to the caller, who judges what the marks mean. */
  decimalMark?: "." | ",";
  readonly #separator: number;
  readonly #cells: Float64Array;
  #text = "";
  #at = 0;

  constructor(separator: Separator, cells: Float64Array) {
    this.#separator = separator.charCodeAt(0);
    this.#cells = cells;
  }

  /** Fills the cells. Returns false for any line but one with a number for each, which then needs a closer look. */
  scan(text: string): boolean {
    this.#text = text;
    this.#at = 0;
    this.#skipSpaces();
    for (let column = 0; column < this.#cells.length; column++) {
      const isQuoted = this.#take(QUOTE);
      if (!this.#number(column) || (isQuoted && !this.#take(QUOTE))) return false;
      const end = this.#at;
      this.#skipSpaces();
      if (this.#at === text.length) return column === this.#cells.length - 1;
      if (this.#separator === SPACE ? this.#at === end : !this.#take(this.#separator)) return false;
      this.#skipSpaces();
    }
    return this.#at === text.length;
  }

  #take(code: number): boolean {
    const isThere = this.#at < this.#text.length && this.#text.charCodeAt(this.#at) === code;
    if (isThere) this.#at++;
    return isThere;
  }

  #skipSpaces(): void {
    while (this.#take(SPACE) || (this.#separator === SPACE && this.#take(TAB)));
  }

  #number(column: number): boolean {
    const text = this.#text;
    const start = this.#at;
    const mark = this.decimalMark?.charCodeAt(0) ?? -1;
    const sign = this.#take(MINUS) ? -1 : 1;
    let at = this.#at;
    let whole = 0;
    let digits = 0;
    let point = -1;
    let isExact = true;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit === mark - ZERO && point < 0) point = digits;
      else if (digit < 0 || digit > 9) break;
      else if (digits++ < EXACT_DIGITS) whole = whole * 10 + digit;
      else if (digit > 0) isExact = false;
    }
    this.#at = at;
    const power = this.#exponent() + (point < 0 ? digits : point) - Math.min(digits, EXACT_DIGITS);
    if (digits === 0 || Number.isNaN(power)) return false;
    if (isExact && Math.abs(power) < POWERS_OF_TEN.length) {
      this.#cells[column] = sign * (power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power]);
      return true;
    }
    const written = text.slice(start, this.#at);
    this.#cells[column] = Number(this.decimalMark === "," ? written.replace(",", ".") : written);
    return Number.isFinite(this.#cells[column]);
  }

  /** 0 if there is none, and NaN if it has no digits. */
  #exponent(): number {
    const text = this.#text;
    if (this.#at === text.length || (text.charCodeAt(this.#at) | CASE_BIT) !== LOWER_E) return 0;
    this.#at++;
    const sign = !this.#take(PLUS) && this.#take(MINUS) ? -1 : 1;
    const start = this.#at;
    let exponent = 0;
    for (; this.#at < text.length; this.#at++) {
      const digit = text.charCodeAt(this.#at) - ZERO;
      if (digit < 0 || digit > 9) break;
      exponent = exponent * 10 + digit;
    }
    return this.#at > start ? sign * exponent : Number.NaN;
  }
}
