import { InputError, unknownName } from "@vspin/base";

type Container = Record<string, unknown> | unknown[];

/**
 * A copy of a network in file form with one field set, as in `populations.exc.parameters.tau_m`. A list's item
 * is named by its label, its index or `*`. A field that is left to its default is added.
 */
export function withField(file: unknown, path: string, value: unknown): unknown {
  const steps = path.replace(/\[(\d+|\*)\]/g, ".$1").split(".");
  return setField(file, steps, value, path);
}

function setField(node: unknown, steps: string[], value: unknown, path: string): unknown {
  if (steps.length === 0) return value;
  if (steps[0] === "") throw new InputError(path, "a name is missing between the dots.");
  const container = containerOf(node, steps[0], path);
  if (Array.isArray(container)) {
    const { chosen, rest } = choose(container, steps, path);
    return container.map((item, index) => (chosen(index) ? setField(item, rest, value, path) : item));
  }
  const [name, ...rest] = steps;
  const old = Object.hasOwn(container, name) ? container[name] : undefined;
  return Object.fromEntries([...Object.entries(container), [name, setField(old, rest, value, path)]]);
}

function containerOf(node: unknown, step: string, path: string): Container {
  if (ArrayBuffer.isView(node)) return Array.from(node as Float64Array);
  if (typeof node === "object" || node === undefined) return (node ?? {}) as Container;
  throw new InputError(
    path,
    `the network has the plain value ${JSON.stringify(node)} before "${step}". End the path there.`,
  );
}

/** A label may itself hold dots, so the longest that fits is meant. */
function choose(items: unknown[], steps: string[], path: string) {
  const labels = items.map((item) => (item as { label?: unknown } | null)?.label);
  for (let length = steps.length; length > 0; length--) {
    const found = labels.indexOf(steps.slice(0, length).join("."));
    if (found >= 0) return { chosen: (index: number) => index === found, rest: steps.slice(length) };
  }
  const [step, ...rest] = steps;
  if (step === "*") return { chosen: () => true, rest };
  const isIndex = /^\d+$/.test(step);
  if (isIndex && Number(step) < items.length)
    return { chosen: (index: number) => index === Number(step), rest };
  const known = labels.filter((label) => typeof label === "string");
  const byIndex = `this list has no item "${step}". Use an index below ${items.length}.`;
  throw new InputError(path, isIndex || known.length === 0 ? byIndex : unknownName("label", step, known));
}
