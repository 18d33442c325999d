// Selected inversion (Takahashi, Fagan and Chen 1973). With M = LDLᵀ and Z = M⁻¹, column j of Z below the diagonal is
// −Z·l, where l is column j of L. That needs Z only where L has entries, so the columns follow from the last to the first.

/** L by columns. Each column begins with its diagonal, which holds D. */
export interface Factor {
  start: Int32Array;
  rows: Int32Array;
  values: Float64Array;
}

/** Whether column j has just the rows that lie below the diagonal of the column before it. */
export function continuesSupernode(start: Int32Array, rows: Int32Array, j: number): boolean {
  return start[j] - start[j - 1] === start[j + 1] - start[j] + 1 && rows[start[j - 1] + 1] === j;
}

/** A supernode with fewer columns than this does not repay the copying of its block of Z. */
const WIDE = 4;

/** Writes the entries of M⁻¹ on the pattern of L into `inverse`. */
export function selectedInverse(factor: Factor, inverse: Float64Array): Float64Array {
  const { start, rows } = factor;
  let block = new Float64Array();
  for (let end = start.length - 1, first = end - 1; end > 0; end = first--) {
    while (first > 0 && continuesSupernode(start, rows, first)) first--;
    if (end - first < WIDE) {
      for (let j = end - 1; j >= first; j--) invertColumn(factor, inverse, j);
      continue;
    }
    const size = start[first + 1] - start[first];
    if (block.length < size * size) block = new Float64Array(Math.ceil(1.5 * size * size));
    invertSupernode(factor, inverse, first, end, block);
  }
  return inverse;
}

function invertColumn({ start, rows, values }: Factor, inverse: Float64Array, j: number): void {
  const top = start[j];
  const end = start[j + 1];
  for (let k = top + 1; k < end; k++) inverse[k] = 0;
  let diagonal = 1 / values[top];
  for (let k = top + 1; k < end; k++) {
    const weight = values[k];
    let at = start[rows[k]];
    let total = inverse[k] - weight * inverse[at];
    for (let i = k + 1; i < end; i++) {
      const row = rows[i];
      do at++;
      while (rows[at] !== row);
      const entry = inverse[at];
      total -= entry * values[i];
      inverse[i] -= entry * weight;
    }
    inverse[k] = total;
    diagonal -= weight * total;
  }
  inverse[top] = diagonal;
}

/** Works in `block`, a dense and symmetric copy of Z on the rows of the supernode's first column. */
function invertSupernode(factor: Factor, inverse: Float64Array, first: number, end: number, block: Float64Array): void {
  const { start, rows, values } = factor;
  const top = start[first];
  const size = start[first + 1] - top;
  for (let k = end - first; k < size; k++) {
    for (let i = k, at = start[rows[top + k]]; i < size; i++, at++) {
      const row = rows[top + i];
      while (rows[at] !== row) at++;
      block[k * size + i] = block[i * size + k] = inverse[at];
    }
  }
  // Columns are taken in fours. `done` is the first row of the block that lies below all four.
  for (let done = end - first; done > 0; ) {
    const width = done < 4 ? 1 : 4;
    if (width === 4) multiplyFour(factor, inverse, first + done - 4, block, size, done);
    for (let k = done - 1; k >= done - width; k--) {
      // Row i of the block is entry `column + i` of this column.
      const column = start[first + k] - k;
      for (let i = k + 1; i < size; i++) {
        const isBegun = width === 4 && i >= done;
        let total = isBegun ? inverse[column + i] : 0;
        for (let m = k + 1, last = isBegun ? done : size; m < last; m++)
          total -= block[i * size + m] * values[column + m];
        inverse[column + i] = block[k * size + i] = block[i * size + k] = total;
      }
      let diagonal = 1 / values[column + k];
      for (let i = k + 1; i < size; i++) diagonal -= values[column + i] * inverse[column + i];
      inverse[column + k] = block[k * size + k] = diagonal;
    }
    done -= width;
  }
}

/** Writes −Z·l for the columns j to j + 3, over the block's rows from `from` on, two rows at a time. */
function multiplyFour(
  { start, values }: Factor,
  inverse: Float64Array,
  j: number,
  block: Float64Array,
  size: number,
  from: number,
): void {
  const a = start[j + 1] - size;
  const b = start[j + 2] - size;
  const c = start[j + 3] - size;
  const d = start[j + 4] - size;
  for (let i = from; i < size; i += 2) {
    const next = Math.min(i + 1, size - 1);
    const upper = i * size;
    const lower = next * size;
    let a0 = 0;
    let b0 = 0;
    let c0 = 0;
    let d0 = 0;
    let a1 = 0;
    let b1 = 0;
    let c1 = 0;
    let d1 = 0;
    for (let m = from; m < size; m++) {
      const z0 = block[upper + m];
      const z1 = block[lower + m];
      const la = values[a + m];
      const lb = values[b + m];
      const lc = values[c + m];
      const ld = values[d + m];
      a0 -= z0 * la;
      b0 -= z0 * lb;
      c0 -= z0 * lc;
      d0 -= z0 * ld;
      a1 -= z1 * la;
      b1 -= z1 * lb;
      c1 -= z1 * lc;
      d1 -= z1 * ld;
    }
    inverse[a + i] = a0;
    inverse[b + i] = b0;
    inverse[c + i] = c0;
    inverse[d + i] = d0;
    inverse[a + next] = a1;
    inverse[b + next] = b1;
    inverse[c + next] = c1;
    inverse[d + next] = d1;
  }
}
