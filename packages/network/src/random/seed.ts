/** MurmurHash3's finaliser: a bijection in which every input bit reaches every output bit. */
export function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** The four words that start the stream which `path` names, such as `"poisson", label, neuron`. */
export function streamSeed(seed: number, ...path: (string | number)[]): Uint32Array {
  // Digits of pi: any start without a pattern would do.
  let [a, b, c, d] = [0x243f6a88, 0x85a308d3 | 0, 0x13198a2e, 0x03707344];
  // JSON keeps ("ab", "c") apart from ("a", "bc"), and 1 from "1".
  const name = JSON.stringify([seed, ...path]);
  for (let index = 0; index < name.length; index++) {
    a = scramble((a + d) ^ name.charCodeAt(index));
    b = scramble(b + a);
    c = scramble(c + b);
    d = scramble(d + c);
  }
  return Uint32Array.of(a, b, c, d);
}
