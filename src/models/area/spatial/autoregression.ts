import { dot } from "../../../numerics/dense.js";
import { type Lanes, mapVectors, scaleRows, sparseProduct } from "../../../numerics/sparse-lanes.js";
import { SparseLdl } from "../../../numerics/sparse-ldl.js";
import type { Pattern } from "../../../numerics/sparse-order.js";
import { tabulate } from "../../../numerics/vectors.js";
import type { Neighbours } from "../../model.js";
import { eliminationOrder, onPattern, withinSteps } from "./patterns.js";

/** On a larger map, whatever would cost a solve for each area or dozens of factorisations is found another way. */
const LARGE_MAP = 10_000;

/** The diagonal of C⁻¹, and the derivatives of log|V| in σ² and ρ. */
interface Selected {
  diagonal: Float64Array;
  slopes: [number, number];
}

/** The orders in which a map's areas are eliminated. Any order gives the right answer, and a good one gives it fast. */
export interface EliminationOrders {
  far: Int32Array;
  near: Int32Array;
  /** The size of the map for which they were found. */
  links: number;
}

/**
 * The sparse algebra of u = ρWu + ε observed with error. With A = I − ρW, K = AᵀA and Ω the sampling precisions
 * (0 where unsampled), var(u) = σ²K⁻¹, and everything else follows from C = K + σ²Ω.
 */
export class Autoregression {
  readonly areas: number;
  readonly isLarge: boolean;
  readonly precision: Float64Array;
  readonly orders: EliminationOrders;
  betweenVariance = NaN;
  correlation = NaN;
  /** Each area with its neighbours, and on that pattern: W, A, Aᵀ, Wᵀ. */
  private readonly near: Pattern;
  private readonly w: Float64Array;
  private readonly wTransposed: Float64Array;
  private readonly a: Float64Array;
  private readonly aTransposed: Float64Array;
  /** Numbers of neighbours, N, with 1 for an island. NA is symmetric, so A is solved through it. */
  readonly degree: Float64Array;
  private readonly nearFactor: SparseLdl;
  /** The pattern of K, and on it: W + Wᵀ and WᵀW. */
  private readonly far: Pattern;
  private readonly linear: Float64Array;
  private readonly quadratic: Float64Array;
  /** Of C. */
  readonly farFactor: SparseLdl;
  private readonly entries: Float64Array;
  private logDeterminantK = NaN;
  private logDeterminantC = NaN;
  private selected: Selected | undefined;
  private readonly scratch: [Lanes, Lanes];

  constructor(neighbours: Neighbours, precision: Float64Array, known?: EliminationOrders) {
    const { start } = neighbours;
    this.areas = precision.length;
    this.isLarge = this.areas > LARGE_MAP;
    this.precision = precision;
    this.degree = tabulate(this.areas, (area) => Math.max(1, start[area + 1] - start[area]));
    this.near = withinSteps(neighbours, 1);
    this.far = withinSteps(neighbours, 2);
    const orderOf = (pattern: Pattern): Int32Array => eliminationOrder(pattern, neighbours);
    const isSameMap = known?.far.length === this.areas && known.links === neighbours.index.length;
    this.orders = isSameMap
      ? known
      : { far: orderOf(this.far), near: orderOf(this.near), links: neighbours.index.length };
    this.farFactor = new SparseLdl(this.far, this.orders.far);
    this.nearFactor = new SparseLdl(this.near, this.orders.near);
    this.w = onPattern(this.near, (row, column) => (row === column ? 0 : 1 / this.degree[row]));
    this.wTransposed = onPattern(this.near, (row, column) => (row === column ? 0 : 1 / this.degree[column]));
    this.a = this.w.slice();
    this.aTransposed = this.w.slice();
    [this.linear, this.quadratic] = precisionTerms(neighbours, this.far, this.degree);
    this.entries = new Float64Array(this.far.index.length);
    this.scratch = [this.emptyLanes(), this.emptyLanes()];
  }

  /** Moves to new parameters, and returns log|V| − log|D|, which is log|C| − log|K|. */
  setParameters(betweenVariance: number, correlation: number): number {
    const { near, far, entries, degree } = this;
    const turned = correlation !== this.correlation;
    if (turned) {
      for (let k = 0; k < this.w.length; k++) {
        this.a[k] = -correlation * this.w[k];
        this.aTransposed[k] = -correlation * this.wTransposed[k];
      }
      entries.fill(-correlation, 0, this.w.length);
      let logDegrees = 0;
      for (let area = 0; area < this.areas; area++) {
        this.a[near.start[area]] = 1;
        this.aTransposed[near.start[area]] = 1;
        entries[near.start[area]] = degree[area];
        logDegrees += Math.log(degree[area]);
      }
      this.logDeterminantK = 2 * (this.nearFactor.factor(entries) - logDegrees);
    }
    if (turned || betweenVariance !== this.betweenVariance) {
      for (let k = 0; k < entries.length; k++) {
        entries[k] = correlation * (correlation * this.quadratic[k] - this.linear[k]);
      }
      for (let area = 0; area < this.areas; area++) {
        entries[far.start[area]] += 1 + betweenVariance * this.precision[area];
      }
      this.logDeterminantC = this.farFactor.factor(entries);
      this.selected = undefined;
    }
    this.betweenVariance = betweenVariance;
    this.correlation = correlation;
    return this.logDeterminantC - this.logDeterminantK;
  }

  /** What selected inversion gives at the present parameters, for the cost of about two factorisations. */
  selectedInverse(): Selected {
    if (this.selected) return this.selected;
    const { near, far, linear, quadratic, correlation } = this;
    const inverse = this.farFactor.inverseEntries();
    const diagonal = tabulate(this.areas, (area) => inverse[far.start[area]]);
    let inCorrelation = 2 * correlation * dot(inverse, quadratic) - dot(inverse, linear);
    const nearInverse = this.nearFactor.inverseEntries();
    for (let area = 0; area < this.areas; area++)
      for (let k = near.start[area] + 1; k < near.start[area + 1]; k++) inCorrelation += 2 * nearInverse[k];
    this.selected = { diagonal, slopes: [dot(diagonal, this.precision), inCorrelation] };
    return this.selected;
  }

  emptyLanes(): Lanes {
    return new Float64Array(4 * this.areas);
  }

  // Each operation writes into its last argument, which may be x itself unless it is a single sparse product.

  timesW(x: Lanes, product: Lanes): Lanes {
    return sparseProduct(this.near, this.w, x, product);
  }

  timesWTransposed(x: Lanes, product: Lanes): Lanes {
    return sparseProduct(this.near, this.wTransposed, x, product);
  }

  timesK(x: Lanes, product: Lanes = x): Lanes {
    return sparseProduct(this.near, this.aTransposed, sparseProduct(this.near, this.a, x, this.scratch[0]), product);
  }

  /** −∂K/∂ρ = WᵀA + AᵀW = (Wᵀ + W) − 2ρWᵀW. */
  timesSlope(x: Lanes, product: Lanes = x): Lanes {
    const lagged = this.timesW(x, this.scratch[0]);
    const mixed = this.scratch[1];
    const twice = 2 * this.correlation;
    for (let i = 0; i < x.length; i++) mixed[i] = x[i] - twice * lagged[i];
    sparseProduct(this.near, this.wTransposed, mixed, product);
    for (let i = 0; i < x.length; i++) product[i] += lagged[i];
    return product;
  }

  /** Row `area` of −∂K/∂ρ: calls `visit` with each of its entries. */
  slopeRow(area: number, visit: (column: number, value: number) => void): void {
    for (let k = this.far.start[area]; k < this.far.start[area + 1]; k++) {
      visit(this.far.index[k], this.linear[k] - 2 * this.correlation * this.quadratic[k]);
    }
  }

  solveA(x: Lanes, solution: Lanes = x): Lanes {
    return this.nearFactor.solve(scaleRows(this.degree, x, solution));
  }

  solveK(x: Lanes, solution: Lanes = x): Lanes {
    return this.solveA(scaleRows(this.degree, this.nearFactor.solve(x, solution)));
  }

  solveC(x: Lanes, solution: Lanes = x): Lanes {
    return this.farFactor.solve(x, solution);
  }

  /** The vectors times the derivatives of V in σ² and in ρ, which are K⁻¹ and σ²K⁻¹SK⁻¹ with S = −∂K/∂ρ. */
  timesDerivatives(vectors: readonly Float64Array[]): Float64Array[][] {
    const first = mapVectors(vectors, (lanes) => this.solveK(lanes));
    const second = mapVectors(first, (lanes) =>
      this.solveK(this.timesSlope(lanes)).map((x) => this.betweenVariance * x),
    );
    return [first, second];
  }

  /** What smoothing leaves of x: (I − GV⁻¹)x = C⁻¹Kx. */
  unsmoothed(x: Lanes, left: Lanes = x): Lanes {
    return this.solveC(this.timesK(x, left));
  }

  /** V⁻¹x = ΩC⁻¹Kx, a form in which nothing cancels. It is 0 in unsampled areas, and ignores x there. */
  solveV(x: Lanes, solution: Lanes = x): Lanes {
    return scaleRows(this.precision, this.unsmoothed(x, solution));
  }
}

/** W + Wᵀ and WᵀW on the pattern of K. */
function precisionTerms({ start, index }: Neighbours, far: Pattern, degree: Float64Array): Float64Array[] {
  const linear = new Float64Array(far.index.length);
  const quadratic = new Float64Array(far.index.length);
  const place = new Int32Array(degree.length);
  for (let area = 0; area < degree.length; area++) {
    for (let k = far.start[area]; k < far.start[area + 1]; k++) place[far.index[k]] = k;
    for (const other of index.subarray(start[area], start[area + 1])) {
      const weight = 1 / degree[other];
      linear[place[other]] = 1 / degree[area] + weight;
      for (let k = start[other]; k < start[other + 1]; k++) quadratic[place[index[k]]] += weight * weight;
    }
  }
  return [linear, quadratic];
}
