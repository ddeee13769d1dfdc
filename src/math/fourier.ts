/** The discrete Fourier transform in place, for a length that is a power of two (Cooley and Tukey 1965). O(n log n). */
function transform(real: Float64Array, imaginary: Float64Array, cosines: Float64Array, sines: Float64Array): void {
  const n = real.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) {
      [real[i], real[j]] = [real[j], real[i]];
      [imaginary[i], imaginary[j]] = [imaginary[j], imaginary[i]];
    }
  }
  for (let half = 1; half < n; half *= 2) {
    const stride = n / (2 * half);
    for (let start = 0; start < n; start += 2 * half) {
      for (let k = 0; k < half; k++) {
        const low = start + k;
        const high = low + half;
        const turnedReal = real[high] * cosines[k * stride] + imaginary[high] * sines[k * stride];
        const turnedImaginary = imaginary[high] * cosines[k * stride] - real[high] * sines[k * stride];
        real[high] = real[low] - turnedReal;
        imaginary[high] = imaginary[low] - turnedImaginary;
        real[low] += turnedReal;
        imaginary[low] += turnedImaginary;
      }
    }
  }
}

/**
 * Σ x[i]·x[i + lag] for every lag from 0, summed over series of one length. The series are padded to twice their
 * length, and go through the transform in pairs, as its real and imaginary parts. O(n log n) a series.
 */
export function laggedProducts(series: readonly Float64Array[]): Float64Array {
  const { length } = series[0];
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const cosines = new Float64Array(size / 2).map((_, k) => Math.cos((2 * Math.PI * k) / size));
  const sines = cosines.map((_, k) => Math.sin((2 * Math.PI * k) / size));
  const [power, real, imaginary] = [0, 1, 2].map(() => new Float64Array(size));
  for (let s = 0; s < series.length; s += 2) {
    real.fill(0).set(series[s]);
    imaginary.fill(0).set(series[s + 1] ?? []);
    transform(real, imaginary, cosines, sines);
    for (let k = 0; k < size; k++) power[k] += real[k] * real[k] + imaginary[k] * imaginary[k];
  }
  transform(power, imaginary.fill(0), cosines, sines);
  return power.slice(0, length).map((total) => total / size);
}
