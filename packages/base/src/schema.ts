import type { z } from "zod";
import { InputError } from "./errors.ts";
import { unknownName } from "./names.ts";
import { withoutQuotes } from "./quoted-numbers.ts";

type Issue = z.core.$ZodIssue;

const REPORTING = { reportInput: true, error: describe };
const LONGEST_SHOWN = 60;
const TYPE_NAMES = new Map([
  ["number", "a number"],
  ["int", "a whole number"],
  ["string", "text"],
  ["boolean", "true or false"],
  ["array", "a list"],
  ["tuple", "a list"],
  ["object", "an object with named fields"],
  ["record", "an object with named fields"],
]);

/** Extends a place by a field's path: `placeOf("net.yaml", "steps", 2)` is `net.yaml: steps[2]`. */
export function placeOf(place: string, ...path: PropertyKey[]): string {
  const fields = path
    .map((key) => {
      if (typeof key === "number") return `[${key}]`;
      return /^[A-Za-z_]\w{0,59}$/.test(String(key)) ? `.${String(key)}` : `[${shown(String(key))}]`;
    })
    .join("");
  return fields === "" || place.includes(": ") ? place + fields : `${place}: ${fields.replace(/^\./, "")}`;
}

/**
 * Checks `data` against a schema, taking a number in quotes as that number.
 * The first mistake is thrown with its field's path and what to write instead.
 */
export function parseWith<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  place: string,
): z.output<Schema> {
  for (let given = data; ; ) {
    const result = schema.safeParse(given, REPORTING);
    if (result.success) return result.data;
    const mended = withoutQuotes(given, result.error.issues);
    if (Object.is(mended, given)) throw refusal(result.error.issues, place);
    given = mended;
  }
}

/** As `parseWith`, for a value that is used as it was given. */
export function checkWith(schema: z.ZodType, data: unknown, place: string): void {
  const result = schema.safeParse(data, REPORTING);
  if (!result.success) throw refusal(result.error.issues, place);
}

function refusal(issues: Issue[], place: string): InputError {
  const { path, message } = mostTelling(issues);
  return new InputError(placeOf(place, ...path), message);
}

/** A misspelt field is also a missing one, and the misspelling is the news. */
function mostTelling(issues: Issue[]): Pick<Issue, "path" | "message"> {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code === "unrecognized_keys") return { ...issue, path: [...issue.path, issue.keys[0]] };
  if (issue.code !== "invalid_union") return issue;
  const meant = issue.errors.filter((form) => !form.some(isOtherForm)).map(mostTelling);
  if (meant.length === 0) return issue;
  const deepest = meant.reduce((best, next) => (next.path.length > best.path.length ? next : best));
  return { path: [...issue.path, ...deepest.path], message: deepest.message };
}

function isOtherForm(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((form) => form.some(isOtherForm));
  return issue.code === "invalid_value" || (issue.code === "invalid_type" && issue.expected !== "int");
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case "unrecognized_keys":
      return unknownName("field", issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape ?? {}));
    case "invalid_type":
      return expected(TYPE_NAMES.get(issue.expected) ?? issue.expected, input);
    case "invalid_value":
      return notOneOf(issue.values, input, "value");
    case "invalid_union":
      return noForm(issue);
    case "too_small":
      return beyond(issue.inclusive === false ? "more than" : "at least", issue.minimum, input);
    case "too_big":
      return beyond(issue.inclusive === false ? "less than" : "at most", issue.maximum, input);
    default:
      return undefined;
  }
}

function noForm(issue: z.core.$ZodRawIssue<z.core.$ZodIssueInvalidUnion>): string {
  const { discriminator, input } = issue;
  if (discriminator !== undefined) {
    const known = (issue.inst as z.ZodDiscriminatedUnion)._zod.propValues[discriminator];
    return notOneOf([...known], (input as Record<string, unknown>)[discriminator], discriminator);
  }
  return expected([...new Set(issue.errors.flat().flatMap(formsOf))].join(", or "), input);
}

function formsOf(issue: Issue): string[] {
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_union") return issue.errors.flat().flatMap(formsOf);
  if (issue.code === "invalid_type") return [TYPE_NAMES.get(issue.expected) ?? issue.expected];
  return issue.code === "invalid_value" ? issue.values.map(shown) : [];
}

function notOneOf(values: readonly unknown[], input: unknown, kind: string): string {
  const names = values.filter((value) => typeof value === "string");
  if (typeof input === "string" && names.length > 0) return unknownName(kind, input, names);
  return expected(values.map(shown).join(" or "), input);
}

function expected(wanted: string, input: unknown): string {
  if (input === undefined) return `this is missing. Give ${wanted}.`;
  const looksNumeric =
    typeof input === "string" && wanted.includes("number") && /^\s*[-+−]?[.,]?\d/.test(input);
  const cure = looksNumeric ? " Write it without quotes, units or grouping, and with a decimal point." : "";
  return `expected ${wanted}, but found ${shown(input)}.${cure}`;
}

function beyond(relation: string, limit: number | bigint, input: unknown): string {
  if (typeof input === "string") return `has ${input.length} characters, but must have ${relation} ${limit}.`;
  if (Array.isArray(input)) return `has ${input.length} entries, but must have ${relation} ${limit}.`;
  return `must be ${relation} ${limit}, but is ${shown(input)}.`;
}

function shown(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}...` : value);
  }
  if (value === null) return "nothing";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (typeof value === "function") return "a function";
  return typeof value === "object" ? "an object" : String(value);
}
