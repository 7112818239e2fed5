/** Items in order of their key: those with key k are `order[offsets[k]..offsets[k + 1]]`, in their first order. */
export interface Groups {
  offsets: Uint32Array;
  order: Uint32Array;
}

/** A counting sort, so linear in time. Every key is below `groups`. */
export function groupBy(keys: ArrayLike<number>, groups: number): Groups {
  const offsets = new Uint32Array(groups + 1);
  for (let item = 0; item < keys.length; item++) offsets[keys[item] + 1]++;
  for (let group = 0; group < groups; group++) offsets[group + 1] += offsets[group];
  const next = offsets.slice();
  const order = new Uint32Array(keys.length);
  for (let item = 0; item < keys.length; item++) order[next[keys[item]]++] = item;
  return { offsets, order };
}
