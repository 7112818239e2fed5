import { z } from "zod";

/** A plain list or a typed array. */
export type NumberList = readonly number[] | Float64Array | Float32Array | Uint32Array | Int32Array;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

type Issues = z.core.$ZodRawIssue[];

/** Lists can have millions of entries, so they are checked in place instead of being copied entry by entry. */
function checkNumbers(list: unknown, issues: Issues, row?: number): void {
  if (!isList(list)) {
    return void issues.push({
      code: "invalid_type",
      expected: "array",
      input: list,
      path: row === undefined ? [] : [row],
    });
  }
  for (let index = 0; index < list.length; index++) {
    const input = list[index];
    if (typeof input === "number" && !Number.isNaN(input)) continue;
    return void issues.push({
      code: "invalid_type",
      expected: "number",
      input,
      path: row === undefined ? [index] : [row, index],
    });
  }
}

const NUMBERS_IN_JSON = { type: "array", items: { type: "number" } };

export const numberList = z
  .custom<NumberList>()
  .check(({ value, issues }) => checkNumbers(value, issues))
  .meta(NUMBERS_IN_JSON);

export const numberLists = z
  .custom<readonly NumberList[]>()
  .check(({ value, issues }) => {
    if (!Array.isArray(value))
      return void issues.push({ code: "invalid_type", expected: "array", input: value });
    for (let row = 0; row < value.length && issues.length === 0; row++) checkNumbers(value[row], issues, row);
  })
  .meta({ type: "array", items: NUMBERS_IN_JSON });

/** An object whose names the user chooses. zod's own record would drop `__proto__` without a word. */
export function named<Item extends z.ZodType>(item: Item) {
  return z
    .custom<Record<string, z.input<Item>>>()
    .check(({ value, issues }) => {
      if (typeof value !== "object" || value === null || !Object.hasOwn(value, "__proto__")) return;
      issues.push({
        code: "custom",
        input: value,
        path: ["__proto__"],
        message: "this name is reserved. Use another.",
      });
    })
    .pipe(
      z.record(z.string(), item) as z.ZodType<Record<string, z.output<Item>>, Record<string, z.input<Item>>>,
    );
}

/** A bound or an end, which may be left open: JSON has no infinity, so null stands for it too. */
export const openEnded = z
  .custom<number | null>()
  .check(({ value, issues }) => {
    if (value === null || (typeof value === "number" && !Number.isNaN(value))) return;
    issues.push({ code: "invalid_type", expected: "number", input: value });
  })
  .meta({ type: ["number", "null"] });

const spread = z.number().nonnegative();
const bell = { mu: z.number(), sigma: spread };
const bounds = { low: openEnded.optional(), high: openEnded.optional() };
const MOST_COUNT = 1e9;

function law<Name extends string, Shape extends z.ZodRawShape>(name: Name, parameters: Shape) {
  return z.strictObject({ distribution: z.literal(name), ...parameters });
}

export const distribution = z
  .discriminatedUnion("distribution", [
    law("uniform", { low: z.number(), high: z.number() }),
    law("uniform_int", { low: z.int32(), high: z.int32() }),
    law("normal", bell),
    law("normal_clipped", { ...bell, ...bounds }),
    law("normal_clipped_to_boundary", { ...bell, ...bounds }),
    law("lognormal", { mu: z.number().max(100), sigma: spread.max(10) }),
    law("exponential", { beta: spread }),
    law("exponential_clipped", { beta: z.number().positive(), ...bounds }),
    law("gamma", { k: z.number().min(0.01), theta: spread }),
    law("binomial", { n: z.int().min(0).max(MOST_COUNT), p: z.number().min(0).max(1) }),
    law("poisson", { lambda_: spread.max(MOST_COUNT) }),
    law("vonmises", { mu: z.number(), kappa: spread }),
  ])
  .meta({ id: "distribution", description: "A random draw for each, with PyNN's names." });

export const value = z
  .union([z.number(), numberList, distribution])
  .meta({ id: "value", description: "One number for all neurons, one for each, or a distribution." });

export const filePath = z.string().min(1).describe("Relative to the network file.");

export const columnNames = z
  .array(z.string())
  .describe("The order of the columns, for a file without a header.");

export type FileDistribution = z.input<typeof distribution>;
/** One number for all neurons, one for each, or a distribution. */
export type FileValue = z.input<typeof value>;
