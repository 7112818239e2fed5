import { InputError, unknownName } from "@vspin/base";
import { checkPositive, checkSample, checkWhole } from "./checks.ts";
import { squaredTransform } from "./fourier.ts";

export interface WelchOptions {
  sampleRateHz: number;
  /** Samples in a segment. */
  segment: number;
  /** Samples that neighbouring segments share; by default half a segment. */
  overlap?: number;
  /** The length that a segment is padded to with zeros; by default its own. */
  padTo?: number;
  /** In its symmetric form; by default `hamming`. */
  window?: "hamming" | "hann" | "boxcar";
}

/** One-sided: `density[k]` is at `k * stepHz`, in the signal's unit squared per Hz. */
export interface Spectrum {
  stepHz: number;
  density: Float64Array;
}

/** Each window is `a - (1 - a) cos(2 pi n / (N - 1))`. */
const WINDOW_LEVELS = new Map([
  ["hamming", 0.54],
  ["hann", 0.5],
  ["boxcar", 1],
]);
const LONGEST_TRANSFORM = 2 ** 22;

/** Welch's estimate of the power spectral density. Nothing is detrended: subtract the mean first if it is unwanted. */
export function welch(values: ArrayLike<number>, options: WelchOptions): Spectrum {
  const { sampleRateHz, segment, overlap = segment >> 1, padTo = segment } = options;
  checkPositive(sampleRateHz, "sampleRateHz");
  checkWhole(segment, "segment", 3, LONGEST_TRANSFORM);
  checkWhole(overlap, "overlap", 0, segment - 1);
  checkWhole(padTo, "padTo", segment, LONGEST_TRANSFORM);
  checkSample(values, "values", segment);

  const window = windowOf(options.window ?? "hamming", segment);
  const transform = squaredTransform(padTo);
  const sum = new Float64Array((padTo >> 1) + 1);
  let segments = 0;
  for (let start = 0; start + segment <= values.length; start += segment - overlap, segments++) {
    const power = transform(window.map((weight, n) => weight * values[start + n]));
    for (let k = 0; k < sum.length; k++) sum[k] += power[k];
  }
  const scale = 1 / (segments * sampleRateHz * window.reduce((total, weight) => total + weight ** 2, 0));
  // Every frequency but 0 and half the sample rate also stands for its negative.
  const density = sum.map((power, k) => power * scale * (k === 0 || 2 * k === padTo ? 1 : 2));
  return { stepHz: sampleRateHz / padTo, density };
}

function windowOf(name: string, length: number): Float64Array {
  const level = WINDOW_LEVELS.get(name);
  if (level === undefined) throw new InputError("window", unknownName("window", name, WINDOW_LEVELS.keys()));
  return new Float64Array(length).map(
    (_, n) => level - (1 - level) * Math.cos((2 * Math.PI * n) / (length - 1)),
  );
}
