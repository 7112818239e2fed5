/** The indices that put whole numbers in ascending order, equal ones staying as they were. Takes linear time. */
export function stableOrder(keys: ArrayLike<number>): Uint32Array {
  let low = keys.length > 0 ? keys[0] : 0;
  let high = low;
  for (let i = 0; i < keys.length; i++) {
    low = Math.min(low, keys[i]);
    high = Math.max(high, keys[i]);
  }
  const next = new Uint32Array(high - low + 2);
  for (let i = 0; i < keys.length; i++) next[keys[i] - low + 1]++;
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const order = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[next[keys[i] - low]++] = i;
  return order;
}
