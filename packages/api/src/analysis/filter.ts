import { InputError } from "@vspin/base";
import { checkPositive, checkSample, checkWhole } from "./checks.ts";

export interface BandPassOptions {
  sampleRateHz: number;
  /** The edges, where one pass has a gain of 1/sqrt(2). */
  lowHz: number;
  highHz: number;
  /** The total order, which is even: twice the `N` of `scipy.signal.butter`. */
  order: number;
  /** Filters forwards and then backwards, which squares the gain and shifts no phase. */
  zeroPhase?: boolean;
}

/** `gain * (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2)` */
interface Biquad {
  gain: number;
  a1: number;
  a2: number;
}

const HIGHEST_ORDER = 40;

/** A Butterworth band-pass filter, run from zero state. */
export function bandPass(values: ArrayLike<number>, options: BandPassOptions): Float64Array {
  checkSample(values, "values", 1);
  const sections = designBandPass(options);
  const filtered = Float64Array.from(values);
  for (const section of sections) runBiquad(section, filtered);
  if (!options.zeroPhase) return filtered;
  filtered.reverse();
  for (const section of sections) runBiquad(section, filtered);
  return filtered.reverse();
}

/** Each conjugate pair of the low-pass prototype's poles gives two sections, and its real pole one. */
function designBandPass({ sampleRateHz, lowHz, highHz, order }: BandPassOptions): Biquad[] {
  checkPositive(sampleRateHz, "sampleRateHz");
  checkWhole(order, "order", 2, HIGHEST_ORDER);
  if (order % 2 !== 0) throw new InputError("order", `is ${order}. A band-pass has an even order.`);
  if (!(lowHz > 0 && lowHz < highHz && highHz < sampleRateHz / 2)) {
    const problem = `is ${lowHz} to ${highHz} Hz. Keep 0 < lowHz < highHz < ${sampleRateHz / 2}, half the sample rate.`;
    throw new InputError("band", problem);
  }
  // Pre-warped, so that the bilinear transform puts the edges where they were asked for.
  const [low, high] = [lowHz, highHz].map((hz) => Math.tan((Math.PI * hz) / sampleRateHz));
  const width = high - low;
  const poles = order / 2;
  const sections = poles % 2 === 1 ? [bilinear(width, width, low * high)] : [];
  for (let k = 0; k < poles >> 1; k++) {
    const angle = (Math.PI * (2 * k + 1)) / (2 * poles);
    // The roots of s^2 - pole * width * s + low * high.
    const [re, im] = [(-Math.sin(angle) * width) / 2, (Math.cos(angle) * width) / 2];
    const [rootRe, rootIm] = complexRoot(re * re - im * im - low * high, 2 * re * im);
    for (const sign of [1, -1]) {
      const [sRe, sIm] = [re + sign * rootRe, im + sign * rootIm];
      sections.push(bilinear(width, -2 * sRe, sRe * sRe + sIm * sIm));
    }
  }
  return sections;
}

function complexRoot(re: number, im: number): [number, number] {
  const size = Math.sqrt(Math.hypot(re, im));
  const angle = Math.atan2(im, re) / 2;
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** The digital form of `gain * s / (s^2 + linear * s + constant)`. */
function bilinear(gain: number, linear: number, constant: number): Biquad {
  const a0 = 1 + linear + constant;
  return { gain: gain / a0, a1: (2 * (constant - 1)) / a0, a2: (1 - linear + constant) / a0 };
}

/** Transposed direct form II, in place. */
function runBiquad({ gain, a1, a2 }: Biquad, values: Float64Array): void {
  let first = 0;
  let second = 0;
  for (let i = 0; i < values.length; i++) {
    const input = gain * values[i];
    const output = input + first;
    first = second - a1 * output;
    second = -input - a2 * output;
    values[i] = output;
  }
}
