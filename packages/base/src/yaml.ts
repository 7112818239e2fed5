import { createRequire } from "node:module";
import type { ScalarTag, YAMLError } from "yaml";
import { InputError } from "./errors.ts";
import { MOST_NESTING, TOO_DEEP } from "./nesting.ts";

/** The parser needs some hundreds of bytes for each one that it reads. */
const MOST_CHARACTERS = 4 * 2 ** 20;
const MOST_VALUES = 20_000_000;
const MOST_ALIASES = 100_000;

/** `20,5` is a number. `1,000` could be one or a thousand, so it stays text and is refused where it is used. */
const decimalComma: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  test: /^[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][-+]?\d+)?$/,
  resolve: (text) => Number(text.replace(",", ".")),
};

const PROBLEMS: Partial<Record<YAMLError["code"], string>> = {
  DUPLICATE_KEY: "this name is given twice. Remove one.",
  TAB_AS_INDENT: "this line is indented with a tab, and others with spaces. Use spaces throughout.",
  MULTIPLE_DOCS: "the file holds several YAML documents. Keep one.",
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

export function parseYaml(text: string, path: string): unknown {
  if (text.length > MOST_CHARACTERS) {
    const cure = "Save it as JSON, or move long lists to their own files.";
    throw new InputError(path, `the file is over YAML's limit of ${MOST_CHARACTERS / 2 ** 20} MiB. ${cure}`);
  }
  const yaml: typeof import("yaml") = createRequire(import.meta.url)("yaml");
  // Text copied from a web page has no-break spaces in its layout.
  const source = tabsAsSpaces(text.replace(/(?<=^|:)[ \u00a0]+/gm, (gap) => " ".repeat(gap.length)));
  const lineCounter = new yaml.LineCounter();
  const fail = (position: number, problem: string): never => {
    throw new InputError(`${path}: line ${lineCounter.linePos(position).line}`, problem);
  };
  refuseDeepBrackets(new yaml.Lexer().lex(source), path);
  const options = { lineCounter, merge: true, prettyErrors: false, stringKeys: true };
  try {
    const document = yaml.parseDocument(source, { ...options, customTags: [decimalComma] });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) fail(fault.pos[0], PROBLEMS[fault.code] ?? problemOf(fault, source));
    const data: unknown = document.toJS({ maxAliasCount: MOST_ALIASES });
    refuseOversized(data, path);
    return data;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = `this is not valid YAML: ${(error as Error).message}. Check the anchors and aliases.`;
    throw new InputError(path, error instanceof RangeError ? TOO_DEEP : problem);
  }
}

function problemOf(fault: YAMLError, source: string): string {
  const cure =
    fault.pos[0] >= source.trimEnd().length
      ? "The file was cut off, or a closing bracket or quote is missing."
      : "Check the indentation, colons and brackets there.";
  return `this is not valid YAML: ${fault.message.slice(0, 200)}. ${cure}`;
}

/** YAML forbids indenting with tabs. Where no line is indented by spaces alone, a tab can only be one level. */
function tabsAsSpaces(text: string): string {
  if (/^ +[^\s#]/m.test(text)) return text;
  return text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
}

function refuseDeepBrackets(tokens: Iterable<string>, path: string): void {
  let depth = 0;
  for (const token of tokens) {
    if (token === "]" || token === "}") depth--;
    else if ((token === "[" || token === "{") && ++depth > MOST_NESTING) throw new InputError(path, TOO_DEEP);
  }
}

/** Aliases can make a short file stand for a huge or endless value. */
function refuseOversized(data: unknown, path: string): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (++values > MOST_VALUES) {
      throw new InputError(path, `its aliases expand to over ${MOST_VALUES} values. Use fewer.`);
    }
    if (typeof value !== "object" || value === null) return;
    if (depth >= MOST_NESTING) throw new InputError(path, TOO_DEEP);
    for (const item of Object.values(value)) visit(item, depth + 1);
  };
  visit(data, 0);
}
