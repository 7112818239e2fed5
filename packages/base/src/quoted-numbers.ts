import type { z } from "zod";
import { parseDecimal } from "./decimal.ts";

type Container = Record<PropertyKey, unknown>;

/** The paths at which a number was wanted and one stands in quotes. */
function* quotedPaths(issues: z.core.$ZodIssue[], above: PropertyKey[]): Generator<PropertyKey[]> {
  for (const issue of issues) {
    const path = [...above, ...issue.path];
    if (issue.code === "invalid_union") for (const form of issue.errors) yield* quotedPaths(form, path);
    const wantsNumber =
      (issue.code === "invalid_type" && (issue.expected === "number" || issue.expected === "int")) ||
      (issue.code === "invalid_value" && issue.values.every((value) => typeof value === "number"));
    if (wantsNumber && typeof issue.input === "string") yield path;
  }
}

/** A value, or so many levels of lists of them, with each number out of its quotes. */
function unquoted(value: unknown, levels: number): unknown {
  if (Array.isArray(value) && levels > 0) return value.map((item) => unquoted(item, levels - 1));
  const number = typeof value === "string" ? parseDecimal(value.trim()) : Number.NaN;
  return Number.isNaN(number) ? value : number;
}

/** A copy of `data` without the quotes around numbers that the issues object to, or `data` itself if there are none. */
export function withoutQuotes(data: unknown, issues: z.core.$ZodIssue[]): unknown {
  const root: Container = { data };
  let isMended = false;
  const copies = new Set<unknown>();
  for (const path of quotedPaths(issues, ["data"])) {
    // A long list reports only its first fault, so all of it is mended at once.
    const last = path.findLastIndex((key) => typeof key !== "number");
    let parent = root;
    for (const key of path.slice(0, last)) {
      const child = parent[key];
      if (!copies.has(child)) parent[key] = Array.isArray(child) ? [...child] : { ...(child as object) };
      parent = parent[key] as Container;
      copies.add(parent);
    }
    if (copies.has(parent[path[last]])) continue;
    const before = path
      .slice(last)
      .reduce<unknown>((node, key) => (node as Container | undefined)?.[key], parent);
    // Each form of a union objects to the same text.
    if (typeof before !== "string" || unquoted(before, 0) === before) continue;
    isMended = true;
    parent[path[last]] = unquoted(parent[path[last]], path.length - 1 - last);
    if (typeof parent[path[last]] === "object") copies.add(parent[path[last]]);
  }
  return isMended ? root.data : data;
}
