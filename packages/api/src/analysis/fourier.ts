import FFT from "fft.js";

/**
 * Gives `|X[k]|^2` for k from 0 to `length / 2`, where X is the discrete Fourier transform of a real signal
 * padded with zeros to `length`. fft.js takes only powers of two, so the transform is written as a convolution
 * with a chirp (Bluestein), which works for any length.
 */
export function squaredTransform(length: number): (values: Float64Array) => Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const fft = new FFT(size);
  // Complex numbers are pairs of real and imaginary parts.
  const [chirp, chirpSpectrum, time, frequency] = [0, 1, 2, 3].map(() => new Float64Array(2 * size));
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    for (const at of [n, (size - n) % size]) chirp.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  fft.transform(chirpSpectrum, chirp);

  return (values) => {
    time.fill(0);
    for (let n = 0; n < values.length; n++) {
      time[2 * n] = values[n] * chirp[2 * n];
      time[2 * n + 1] = -values[n] * chirp[2 * n + 1];
    }
    fft.transform(frequency, time);
    multiplyBy(frequency, chirpSpectrum);
    fft.inverseTransform(time, frequency);
    // The last step, a product with the chirp, would only turn the phase.
    return new Float64Array((length >> 1) + 1).map((_, k) => time[2 * k] ** 2 + time[2 * k + 1] ** 2);
  };
}

function multiplyBy(a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < a.length; i += 2) {
    const re = a[i] * b[i] - a[i + 1] * b[i + 1];
    a[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    a[i] = re;
  }
}
