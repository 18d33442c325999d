const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Fewer values than this are sorted sooner by comparing them. */
const FEW = 400;

/**
 * The positions of the values that are not missing, from the least value to the greatest. It sorts by the numbers'
 * bits, a few at a time, which on millions of values is several times faster than comparing them.
 */
export function ascendingOrder(values: Float64Array): Int32Array {
  let order = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) order[count++] = i;
  order = order.subarray(0, count);
  let nextOrder = new Int32Array(count);
  let [keys, nextKeys] = [new Int32Array(count), new Int32Array(count)];
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const high = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
  const starts = new Int32Array(DIGITS + 1);
  for (const word of [1 - high, high]) {
    // Flipping a negative number's bits, and a positive one's sign, puts the bits in the numbers' order.
    const sign = word === high ? 1 << 31 : 0;
    for (let i = 0; i < count; i++) keys[i] = words[2 * order[i] + word] ^ ((words[2 * order[i] + high] >> 31) | sign);
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      starts.fill(0);
      for (let i = 0; i < count; i++) starts[((keys[i] >>> shift) & (DIGITS - 1)) + 1]++;
      for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
      for (let i = 0; i < count; i++) {
        const to = starts[(keys[i] >>> shift) & (DIGITS - 1)]++;
        nextKeys[to] = keys[i];
        nextOrder[to] = order[i];
      }
      [order, nextOrder, keys, nextKeys] = [nextOrder, order, nextKeys, keys];
    }
  }
  return order;
}

/** The items from the least key to the greatest. `tie` orders those with equal keys, which otherwise keep their order. */
export function sortedBy<Item>(
  items: readonly Item[],
  key: (item: Item) => number,
  tie: (a: Item, b: Item) => number = () => 0,
): Item[] {
  const compared = (): Item[] => [...items].sort((a, b) => key(a) - key(b) || tie(a, b));
  if (items.length < FEW) return compared();
  const keys = new Float64Array(items.length);
  // Adding 0 makes −0 equal to 0 in its bits too.
  for (let i = 0; i < keys.length; i++) keys[i] = key(items[i]) + 0;
  const order = ascendingOrder(keys);
  if (order.length < items.length) return compared();
  const sorted = items.map((_, i) => items[order[i]]);
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (end < sorted.length && keys[order[end]] === keys[order[first]]) end++;
    if (end === first + 1) continue;
    const run = sorted.slice(first, end).sort(tie);
    for (let i = first; i < end; i++) sorted[i] = run[i - first];
  }
  return sorted;
}
