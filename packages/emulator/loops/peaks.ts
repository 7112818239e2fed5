// Raises each peak to its value, 16 bytes at a time. Driven by src/apps/approach.ts.

export function i32Peaks(values: usize, peaks: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(peaks + at, i32x4.max_s(v128.load(peaks + at), v128.load(values + at)));
}

export function f32Peaks(values: usize, peaks: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(peaks + at, f32x4.pmax(v128.load(peaks + at), v128.load(values + at)));
}

export function f64Peaks(values: usize, peaks: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(peaks + at, f64x2.pmax(v128.load(peaks + at), v128.load(values + at)));
}
