import { bandPass, mean, median, type Spectrum, welch } from "@vspin/api";
import { averaged } from "../frame/figures.ts";

const SAMPLE_RATE_HZ = 1000;
/** Leaves out the onset and the end of the input. */
const [FIRST_SAMPLE, END_SAMPLE] = [500, 5500];
export const BAND_HZ = { lowHz: 1, highHz: 100 };
/** A line stands this many times above its surroundings. */
export const LINE_CONTRAST = 5;

/** The spectrum of the trials' mean voltage. Averaging comes first, so what is not locked to the input cancels. */
export function responseSpectrum(voltages: Float64Array[]): Spectrum {
  const voltage = averaged(voltages).subarray(FIRST_SAMPLE, END_SAMPLE);
  const centre = mean(voltage);
  const filtered = bandPass(
    voltage.map((value) => value - centre),
    { sampleRateHz: SAMPLE_RATE_HZ, ...BAND_HZ, order: 10, zeroPhase: true },
  );
  return welch(filtered, { sampleRateHz: SAMPLE_RATE_HZ, segment: 1000, overlap: 500, padTo: 4000 });
}

export function densityBetween({ stepHz, density }: Spectrum, fromHz: number, toHz: number): Float64Array {
  return density.subarray(Math.max(0, Math.ceil(fromHz / stepHz)), Math.floor(toHz / stepHz) + 1);
}

/** The largest density within 0.5 Hz. */
export function powerAt(spectrum: Spectrum, hz: number): number {
  return Math.max(...densityBetween(spectrum, hz - 0.5, hz + 0.5));
}

/** The power at a frequency over the median density 2 to 4 Hz away. */
export function contrastAt(spectrum: Spectrum, hz: number): number {
  const around = [...densityBetween(spectrum, hz - 4, hz - 2), ...densityBetween(spectrum, hz + 2, hz + 4)];
  return powerAt(spectrum, hz) / median(around);
}

export function peakOf({ stepHz, density }: Spectrum): { hz: number; power: number } {
  const power = Math.max(...density);
  return { hz: density.indexOf(power) * stepHz, power };
}

/** The power-weighted mean frequency over the band. */
export function centroidOf(spectrum: Spectrum): number {
  const band = densityBetween(spectrum, BAND_HZ.lowHz, BAND_HZ.highHz);
  return BAND_HZ.lowHz + (spectrum.stepHz * mean(band.map((power, k) => power * k))) / mean(band);
}
