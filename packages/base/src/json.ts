import { InputError } from "./errors.ts";
import { MOST_NESTING, TOO_DEEP } from "./nesting.ts";

const MOST_CONTAINERS = 10_000_000;
/** No format has a longer list of objects at its top, and `JSON.parse` would take seconds to show that. */
const MOST_IN_TOP_FIELD = 1_000_000;
/** An object's keys are searched one by one until it has more than these. */
const FEW_KEYS = 16;
const [QUOTE, BACKSLASH, NEWLINE, SPACE] = ['"', "\\", "\n", " "].map((mark) => mark.charCodeAt(0));
const asciiTable = (marks: string) =>
  Uint8Array.from({ length: 128 }, (_, code) => Number(marks.includes(String.fromCharCode(code))));
const STARTS_TOKEN = asciiTable('"[]{}:#/I,');
const MAY_CLOSE = asciiTable("]}#/");
const CUT_OFF = "the file ends too early. It was cut off, or a closing bracket or quote is missing.";

/** Parses JSON, with the comments and trailing commas that people add and the `Infinity` that Python writes. */
export function parseJson(text: string, path: string): unknown {
  const strict = new JsonScan(text, path).toStrictJson();
  try {
    return JSON.parse(strict);
  } catch (error) {
    throw syntaxError((error as Error).message, strict, path);
  }
}

function lineOf(text: string, position: number, path: string): string {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", at + 1)) line++;
  return `${path}: line ${line}`;
}

/** V8 gives either a position, or ten characters on each side of the fault. */
function syntaxError(message: string, text: string, path: string): InputError {
  const quoted = /^Unexpected token '(.+?)', (\.\.\.)?"(.*)"(\.\.\.)? is not valid JSON$/s.exec(message);
  const position = quoted
    ? text.indexOf(quoted[3]) + (quoted[2] ? 10 : quoted[3].indexOf(quoted[1]))
    : Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
  const problem = quoted
    ? `unexpected ${JSON.stringify(quoted[1])}`
    : message.replace(/( in JSON)? at position.*/s, "").slice(0, 100);
  const cure = /\d,\d/.test(text.slice(Math.max(0, position - 2), position + 1))
    ? "Write decimals with a point."
    : "Check the commas, brackets and double quotes there.";
  return new InputError(lineOf(text, position, path), `this is not valid JSON: ${problem}. ${cure}`);
}

/** One pass before `JSON.parse`, which would allocate without limit and drop a repeated key in silence. */
class JsonScan {
  readonly #text: string;
  readonly #path: string;
  readonly #pieces: string[] = [];
  /** The keys seen in each open object; null for a list. */
  readonly #open: (string[] | Set<string> | null)[] = [];
  #copied = 0;
  #containers = 0;
  #inTopField = 0;
  #lastString = "";

  constructor(text: string, path: string) {
    this.#text = text;
    this.#path = path;
  }

  toStrictJson(): string {
    const text = this.#text;
    for (let at = 0; at < text.length; ) {
      const code = text.charCodeAt(at);
      at = code < 128 && STARTS_TOKEN[code] ? this.#take(text[at], at) : at + 1;
    }
    if (this.#open.length > 0) this.#fail(this.#text.trimEnd().length, CUT_OFF);
    return this.#pieces.join("") + this.#text.slice(this.#copied);
  }

  /** Returns where the scan goes on. */
  #take(token: string, at: number): number {
    switch (token) {
      case '"':
        return this.#string(at);
      case "[":
      case "{":
        this.#enter(token, at);
        break;
      case "]":
      case "}":
        this.#open.pop();
        break;
      case ":":
        this.#key(at);
        break;
      case ",":
        if (this.#closesAfter(at + 1)) this.#replace(at, at + 1, "");
        break;
      case "I":
        if (!this.#text.startsWith("Infinity", at)) break;
        this.#replace(at, at + "Infinity".length, "1e999");
        return this.#copied;
      default:
        if (!this.#startsComment(at)) break;
        this.#replace(
          at,
          this.#commentEnd(at),
          this.#text.slice(at, this.#commentEnd(at)).replace(/.+/g, " "),
        );
        return this.#copied;
    }
    return at + 1;
  }

  #string(start: number): number {
    const text = this.#text;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH) at++;
      if (code === NEWLINE) this.#fail(start, "a closing double quote is missing. Add it.");
      if (code !== QUOTE) continue;
      this.#lastString = text.slice(start, at + 1);
      return at + 1;
    }
    return this.#fail(start, CUT_OFF);
  }

  #enter(bracket: string, at: number): void {
    if (this.#open.length === 1) this.#inTopField = 0;
    if (this.#open.length === 2 && this.#open[0] && ++this.#inTopField > MOST_IN_TOP_FIELD)
      this.#fail(at, `this list has too many entries. It must have at most ${MOST_IN_TOP_FIELD}.`);
    if (this.#open.push(bracket === "{" ? [] : null) > MOST_NESTING) this.#fail(at, TOO_DEEP);
    if (++this.#containers > MOST_CONTAINERS) {
      this.#fail(
        at,
        `there are over ${MOST_CONTAINERS} lists and objects. Move long lists to their own files.`,
      );
    }
  }

  #key(at: number): void {
    const keys = this.#open[this.#open.length - 1];
    const key = this.#lastString;
    this.#lastString = "";
    if (!keys || !key) return;
    if (Array.isArray(keys) ? keys.includes(key) : keys.has(key))
      this.#fail(at, `${key.slice(0, 100)} is given twice. Remove one.`);
    if (!Array.isArray(keys)) keys.add(key);
    else if (keys.push(key) > FEW_KEYS) this.#open[this.#open.length - 1] = new Set(keys);
  }

  #startsComment(at: number): boolean {
    return this.#text[at] === "#" || this.#text.startsWith("//", at) || this.#text.startsWith("/*", at);
  }

  #commentEnd(start: number): number {
    const isBlock = this.#text.startsWith("/*", start);
    const end = this.#text.indexOf(isBlock ? "*/" : "\n", isBlock ? start + 2 : start);
    if (end < 0) return isBlock ? this.#fail(start, CUT_OFF) : this.#text.length;
    return isBlock ? end + 2 : end;
  }

  #closesAfter(start: number): boolean {
    for (let at = start; at < this.#text.length; ) {
      const code = this.#text.charCodeAt(at);
      if (code <= SPACE) at++;
      else if (code >= 128 || !MAY_CLOSE[code]) return false;
      else if (this.#startsComment(at)) at = this.#commentEnd(at);
      else return this.#text[at] !== "/";
    }
    return false;
  }

  #replace(start: number, end: number, replacement: string): void {
    this.#pieces.push(this.#text.slice(this.#copied, start), replacement);
    this.#copied = end;
  }

  #fail(position: number, problem: string): never {
    throw new InputError(lineOf(this.#text, position, this.#path), problem);
  }
}
