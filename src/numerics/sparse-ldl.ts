import { continuesSupernode, selectedInverse } from "./sparse-inverse.js";
import { LANES, type Lanes, scaleRows } from "./sparse-lanes.js";
import type { Pattern } from "./sparse-order.js";

/** LDLᵀ of positive definite matrices that share a pattern. The pattern is analysed once; `factor` may be called often. */
export class SparseLdl {
  private readonly order: Int32Array;
  /** L by columns, in the order of elimination. Each column begins with its diagonal, which holds D. */
  private readonly start: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  /** Where each entry of the matrix goes in `values`. One above the diagonal has its mirror's place p, as ~p. */
  private readonly places: Int32Array;
  private readonly inverseRoots: Float64Array;
  private readonly scratch: Float64Array;
  private inverse: Float64Array | undefined;

  /** The pattern holds both triangles and the diagonal. */
  constructor(pattern: Pattern, order: Int32Array) {
    const size = order.length;
    const rank = new Int32Array(size);
    for (let j = 0; j < size; j++) rank[order[j]] = j;
    const columns = factorColumns(pattern, order, rank);
    this.order = order;
    this.start = new Int32Array(size + 1);
    for (let j = 0; j < size; j++) this.start[j + 1] = this.start[j] + columns[j].length;
    this.rows = new Int32Array(this.start[size]);
    this.values = new Float64Array(this.rows.length);
    this.places = new Int32Array(pattern.index.length);
    this.inverseRoots = new Float64Array(size);
    this.scratch = new Float64Array(LANES * size);
    const placeOfRow = new Int32Array(size);
    for (let j = 0; j < size; j++) {
      this.rows.set(columns[j], this.start[j]);
      for (let at = this.start[j]; at < this.start[j + 1]; at++) placeOfRow[this.rows[at]] = at;
      for (let k = pattern.start[order[j]]; k < pattern.start[order[j] + 1]; k++) {
        const row = rank[pattern.index[k]];
        this.places[k] = row < j ? ~this.placeOf(j, row) : placeOfRow[row];
      }
    }
  }

  /** Factors the matrix with these entries, and returns its log-determinant: NaN if it is not positive definite. */
  factor(entries: Float64Array): number {
    const { start, rows, values, places, scratch } = this;
    const size = this.order.length;
    values.fill(0);
    for (let k = 0; k < places.length; k++) if (places[k] >= 0) values[places[k]] = entries[k];
    let logDeterminant = 0;
    // Columns with the same rows below them (a supernode) act together, in dense loops.
    for (let first = 0, end = 1; first < size; first = end++) {
      while (end < size && continuesSupernode(start, rows, end)) end++;
      for (let j = first; j < end; j++) {
        const at = start[j];
        const length = start[j + 1] - at;
        this.sumUpdates(first, j, length);
        const pivot = values[at] - scratch[0];
        values[at] = pivot;
        this.inverseRoots[j] = 1 / Math.sqrt(pivot);
        for (let i = 1; i < length; i++) values[at + i] = (values[at + i] - scratch[i]) / pivot;
        logDeterminant += pivot > 0 ? Math.log(pivot) : NaN;
      }
      if (end - first === 1) this.updateByColumn(first);
      else this.updateBySupernode(first, end);
    }
    return logDeterminant;
  }

  /** Most columns of a map's factor stand alone, and are too short to repay a pass through `scratch`. */
  private updateByColumn(j: number): void {
    const { start, rows, values } = this;
    const pivot = values[start[j]];
    for (let below = start[j] + 1, end = start[j + 1]; below < end; below++) {
      const weight = values[below] * pivot;
      for (let k = below, at = start[rows[below]]; k < end; k++, at++) {
        const row = rows[k];
        while (rows[at] !== row) at++;
        values[at] -= weight * values[k];
      }
    }
  }

  private updateBySupernode(first: number, end: number): void {
    const { start, rows, values, scratch } = this;
    for (let below = start[end - 1] + 1; below < start[end]; below++) {
      const length = start[end] - below;
      this.sumUpdates(first, end, length);
      for (let i = 0, at = start[rows[below]]; i < length; i++, at++) {
        while (rows[at] !== rows[below + i]) at++;
        values[at] -= scratch[i];
      }
    }
  }

  /** Writes M⁻¹x into `solution`, for the matrix M that was last factored. */
  solve(x: Lanes, solution: Lanes = x): Lanes {
    return this.finishSolve(this.halfSolve(x, this.scratch), solution);
  }

  /** Writes D^(−½)L⁻¹x into `half`, which must not be x. The inner product of two such halves is xᵀM⁻¹y. */
  halfSolve(x: Lanes, half: Lanes): Lanes {
    const { order } = this;
    for (let j = 0; j < order.length; j++) copyRow(x, order[j], half, j);
    this.forward(half);
    return scaleRows(this.inverseRoots, half);
  }

  /** Given what `halfSolve` wrote for x, writes M⁻¹x into `solution`. */
  finishSolve(half: Lanes, solution: Lanes): Lanes {
    const { order, scratch } = this;
    this.backward(scaleRows(this.inverseRoots, half, scratch));
    for (let j = 0; j < order.length; j++) copyRow(scratch, j, solution, order[j]);
    return solution;
  }

  /** The entries of M⁻¹ wherever the pattern has one, in the pattern's own order. */
  inverseEntries(into: Float64Array = new Float64Array(this.places.length)): Float64Array {
    const { places } = this;
    this.inverse ??= new Float64Array(this.values.length);
    const inverse = selectedInverse({ start: this.start, rows: this.rows, values: this.values }, this.inverse);
    for (let k = 0; k < places.length; k++) into[k] = inverse[places[k] < 0 ? ~places[k] : places[k]];
    return into;
  }

  private placeOf(row: number, column: number): number {
    let [low, high] = [this.start[column], this.start[column + 1] - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * Writes Σ l·d·l₀ into `scratch`, summed over the columns `first` to `end` − 1, where l is a column's last `length`
   * entries.
   */
  private sumUpdates(first: number, end: number, length: number): void {
    const { start, values, scratch } = this;
    for (let i = 0; i < length; i++) scratch[i] = 0;
    let j = first;
    for (; j + 4 <= end; j += 4) {
      const a = start[j + 1] - length;
      const b = start[j + 2] - length;
      const c = start[j + 3] - length;
      const d = start[j + 4] - length;
      const wa = values[a] * values[start[j]];
      const wb = values[b] * values[start[j + 1]];
      const wc = values[c] * values[start[j + 2]];
      const wd = values[d] * values[start[j + 3]];
      for (let i = 0; i < length; i++) {
        scratch[i] += wa * values[a + i] + wb * values[b + i] + (wc * values[c + i] + wd * values[d + i]);
      }
    }
    for (; j < end; j++) {
      const a = start[j + 1] - length;
      const weight = values[a] * values[start[j]];
      for (let i = 0; i < length; i++) scratch[i] += weight * values[a + i];
    }
  }

  // The two substitutions take columns in pairs where they share their rows. A lone column is paired with zeros.

  private forward(x: Lanes): void {
    const { start, rows, values } = this;
    const size = start.length - 1;
    for (let j = 0; j < size; j++) {
      const a = x[j << 2];
      const b = x[(j << 2) + 1];
      const c = x[(j << 2) + 2];
      const d = x[(j << 2) + 3];
      if (a === 0 && b === 0 && c === 0 && d === 0) continue;
      let e = 0;
      let f = 0;
      let g = 0;
      let h = 0;
      let back = 0;
      if (j + 1 < size && continuesSupernode(start, rows, j + 1)) {
        const link = values[start[j] + 1];
        j++;
        back = start[j + 1] - start[j];
        e = x[j << 2] -= link * a;
        f = x[(j << 2) + 1] -= link * b;
        g = x[(j << 2) + 2] -= link * c;
        h = x[(j << 2) + 3] -= link * d;
      }
      for (let k = start[j] + 1, end = start[j + 1]; k < end; k++) {
        const at = rows[k] << 2;
        const first = values[k - back];
        const second = values[k];
        x[at] -= first * a + second * e;
        x[at + 1] -= first * b + second * f;
        x[at + 2] -= first * c + second * g;
        x[at + 3] -= first * d + second * h;
      }
    }
  }

  private backward(x: Lanes): void {
    const { start, rows, values } = this;
    for (let j = start.length - 2; j >= 0; j--) {
      const back = j > 0 && continuesSupernode(start, rows, j) ? start[j + 1] - start[j] : 0;
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      let e = 0;
      let f = 0;
      let g = 0;
      let h = 0;
      for (let k = start[j] + 1, end = start[j + 1]; k < end; k++) {
        const at = rows[k] << 2;
        const first = values[k - back];
        const second = values[k];
        a += second * x[at];
        e += first * x[at];
        b += second * x[at + 1];
        f += first * x[at + 1];
        c += second * x[at + 2];
        g += first * x[at + 2];
        d += second * x[at + 3];
        h += first * x[at + 3];
      }
      a = x[j << 2] -= a;
      b = x[(j << 2) + 1] -= b;
      c = x[(j << 2) + 2] -= c;
      d = x[(j << 2) + 3] -= d;
      if (back === 0) continue;
      j--;
      const link = values[start[j] + 1];
      x[j << 2] -= e + link * a;
      x[(j << 2) + 1] -= f + link * b;
      x[(j << 2) + 2] -= g + link * c;
      x[(j << 2) + 3] -= h + link * d;
    }
  }
}

function copyRow(from: Lanes, fromRow: number, to: Lanes, toRow: number): void {
  to[toRow << 2] = from[fromRow << 2];
  to[(toRow << 2) + 1] = from[(fromRow << 2) + 1];
  to[(toRow << 2) + 2] = from[(fromRow << 2) + 2];
  to[(toRow << 2) + 3] = from[(fromRow << 2) + 3];
}

/** The rows of each column of L: the matrix's own, and those of the column's children in the elimination tree. */
function factorColumns({ start, index }: Pattern, order: Int32Array, rank: Int32Array): Int32Array[] {
  const columns: Int32Array[] = [];
  const children = Array.from(order, (): number[] => []);
  const latest = new Int32Array(order.length).fill(-1);
  const found = new Int32Array(order.length);
  for (let j = 0; j < order.length; j++) {
    let count = 0;
    const own = index.slice(start[order[j]], start[order[j] + 1]).map((row) => rank[row]);
    for (const rows of [own, ...children[j].map((child) => columns[child])]) {
      for (let k = 0; k < rows.length; k++) {
        if (rows[k] < j || latest[rows[k]] === j) continue;
        latest[rows[k]] = j;
        found[count++] = rows[k];
      }
    }
    columns.push(found.slice(0, count).sort());
    if (count > 1) children[columns[j][1]].push(j);
  }
  return columns;
}
