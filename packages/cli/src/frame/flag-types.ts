import { InputError, parseDecimal, unknownName } from "@vspin/base";

/** A flag that takes one value. The last one given wins, so that a script's can be overridden. `parse` throws InputError for a bad one. */
export function valueFlag<Value>(name: string, describe: string, parse: (text: string) => Value) {
  const coerce = (given: string | string[]): Value => {
    const text = [given].flat().at(-1);
    if (typeof text !== "string" || text === "") throw new InputError(`--${name}`, "needs a value.");
    return parse(text);
  };
  return { type: "string", requiresArg: true, describe, coerce } as const;
}

export function textFlag(name: string, describe: string) {
  return valueFlag(name, describe, (text) => text);
}

/** A flag that may be given many times. `parse` receives all its values. */
export function listFlag<Value>(describe: string, parse: (texts: string[]) => Value) {
  const coerce = (given: string | string[]): Value => parse([given].flat().map(String));
  return { type: "string", requiresArg: true, describe, coerce } as const;
}

export function integerFlag(name: string, describe: string, least: number, most: number) {
  return valueFlag(name, describe, (text) => {
    const value = parseDecimal(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InputError(`--${name}`, `got "${text}". Give a whole number from ${least} to ${most}.`);
  });
}

export function numberFlag(name: string, describe: string, least: number) {
  return valueFlag(name, describe, (text) => {
    const value = parseDecimal(text);
    if (Number.isFinite(value) && value >= least) return value;
    throw new InputError(`--${name}`, `got "${text}". Give a number, ${least} or more, without a unit.`);
  });
}

export function choiceFlag<Choice extends string | number>(
  name: string,
  describe: string,
  choices: readonly Choice[],
) {
  return valueFlag(name, `${describe}: ${choices.join(", ")}`, (text) => {
    const choice = choices.find((known) => String(known) === text);
    if (choice !== undefined) return choice;
    const names = choices.map(String);
    const problem = typeof choices[0] === "number" ? `got "${text}". Use ${names.join(" or ")}.` : undefined;
    throw new InputError(`--${name}`, problem ?? unknownName("value", text, names));
  });
}

export function switchFlag(describe: string) {
  return { type: "boolean", describe } as const;
}
