import { createRequire } from "node:module";

const MOST_LISTED = 12;
const LONGEST_COMPARED = 100;

/** The known name that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const { distance }: typeof import("fastest-levenshtein") = createRequire(import.meta.url)(
    "fastest-levenshtein",
  );
  const wanted = name.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.ceil(wanted.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** The problem and cure for a name that is not known: `unknown parameter "tau_n". Did you mean "tau_m"?` */
export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const names = [...known];
  const problem = `unknown ${kind} ${JSON.stringify(name.slice(0, LONGEST_COMPARED))}.`;
  const nearest = nearestName(name, names);
  if (nearest !== undefined) return `${problem} Did you mean ${JSON.stringify(nearest)}?`;
  if (names.length === 0) return `${problem} None is defined here.`;
  const more = names.length > MOST_LISTED ? ", ..." : ".";
  return `${problem} Use one of ${names.slice(0, MOST_LISTED).join(", ")}${more}`;
}
