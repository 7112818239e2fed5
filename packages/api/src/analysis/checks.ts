import { InputError } from "@vspin/base";

export function checkPositive(value: number, place: string): void {
  if (!(value > 0 && Number.isFinite(value)))
    throw new InputError(place, `is ${value}. Give a number above 0.`);
}

export function checkWhole(value: number, place: string, least: number, most = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(place, `is ${value}. Give a whole number ${range}.`);
}

/** Refuses a sample that is too short or holds NaN, which would otherwise pass for a result. */
export function checkSample(values: ArrayLike<number>, place: string, least: number): void {
  if (values.length < least) {
    throw new InputError(place, `has ${values.length} values. Give at least ${least}.`);
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) {
      throw new InputError(`${place}[${i}]`, `is ${values[i]}. Give finite numbers only.`);
    }
  }
}
