import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../vspin.ts";

/** What follows `code:` or `code =`, or opens a call such as `place.warn(`. */
const GIVEN = /(?:(?<![\w.])code(?::| = )|\bwarn(?:ing)?\((?=\s*["`]))\s*((?:`[^`]*`|[^,;}\n])+)/g;
/** Types, the codes of zod's issues, and that of an SCP command. */
const NO_WARNING = /^(string\b|number\b|z\.string\(\)|"invalid_type"|"custom"|view\.read|\S+\.charCodeAt)/;

const sources = readdirSync(join(ROOT, "packages"))
  .filter((name) => readdirSync(join(ROOT, "packages", name)).includes("src"))
  .flatMap((name) => {
    const folder = join(ROOT, "packages", name, "src");
    return readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file));
  })
  .filter((path) => /(?<!\.test|\.fixture)\.ts$/.test(path));

/** In every file that could make a warning. */
const given = sources.flatMap((path) => {
  const text = readFileSync(path, "utf8").replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*$/gm, "");
  if (!/warn|message/i.test(text)) return [];
  return [...text.matchAll(GIVEN)]
    .filter(([, expression]) => !NO_WARNING.test(expression))
    .map(([, expression]) => ({
      place: `${path}: ${expression}`,
      codes: [...expression.matchAll(/"(\w+)"/g)].map(([, code]) => code),
    }));
});

test("every warning's code is written out in full, so that a search finds it", () => {
  expect(given.filter(({ codes }) => codes.length === 0).map(({ place }) => place)).toEqual([]);
});

test("docs/warnings.md has one row for each code, and for no other", () => {
  const page = readFileSync(join(ROOT, "docs/warnings.md"), "utf8");
  const rows = [...page.matchAll(/^\| `(\w+)` +\|/gm)].map(([, code]) => code);
  expect(rows.sort()).toEqual([...new Set(given.flatMap(({ codes }) => codes))].sort());
});
