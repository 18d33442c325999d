/** One area's partial moments about a point t, for the powers 0, 1 and 2. */
export interface Tails {
  /** P(θ > t), E(θ − t)₊ and E(θ − t)₊². */
  readonly above: Float64Array;
  /** P(θ < t), E(t − θ)₊ and E(t − θ)₊². */
  readonly below: Float64Array;
}

export type NodeVisitor = (value: number, probability: number) => void;

/** What a model believes about each area's true value θ. Decisions see a model through this alone. */
export interface Predictive {
  /** Plain data from which `predictiveFrom` builds it again, in a worker or a report. */
  readonly data: PredictiveData;
  /** NaN for an area about which the model says nothing. */
  mean(area: number): number;
  sd(area: number): number;
  quantile(area: number, p: number): number;
  /** Fills `tails`; it is reused because this is called in inner loops. */
  tails(area: number, point: number, tails: Tails): void;
  /** A quadrature of the whole distribution that is accurate for functions with a break at `point`. */
  nodes(area: number, point: number, visit: NodeVisitor): void;
  /** The same distributions, with each area's spread multiplied by about its factor. */
  widened(factors: Float64Array): Predictive;
}

export type PredictiveData = NormalData | LatentData | GridData | TabulatedData | AffineData;

export interface NormalData {
  kind: "normal";
  mean: Float64Array;
  /** 0 for a value that is known exactly. */
  sd: Float64Array;
}

export type LinkName = "log" | "logit" | "arcsine";

/** θ = scale × link⁻¹(x), where x is normal, or is a normal prior updated by a binomial sample on the logit scale. */
export interface LatentData {
  kind: "latent";
  link: LinkName;
  scale: number;
  centre: Float64Array;
  variance: Float64Array;
  sample?: { count: Float64Array; size: Float64Array };
  /** Multiplies the spread of x about its mode, to allow for estimated parameters. */
  stretch?: Float64Array;
}

/** θ = x, or scale × logistic(x), where x has a constant density within each of some cells of equal width. */
export interface GridData {
  kind: "grid";
  link: "identity" | "logit";
  scale: number;
  cells: number;
  /** For each area: where its first cell begins, and the cells' width. */
  start: Float64Array;
  width: Float64Array;
  /** `cells` probabilities for each area in turn. */
  mass: Float64Array;
}

/** Distributions of any shape, each given by its quantiles or, if it has few possible values, by their probabilities. */
export interface TabulatedData {
  kind: "tabulated";
  /** For each area in turn, its quantiles at the normal scores `SCORES`. Between two scores they are joined by a line. */
  quantiles: Float64Array;
  /** An area that has some atoms is described by them alone. */
  atoms?: Atoms;
  /** No value lies outside these. */
  bounds: [least: number, greatest: number];
}

/** Evenly spaced values with their probabilities, such as the rates that are possible in a county of three schools. */
export interface Atoms {
  /** Area i's probabilities are those from `start[i]` up to `start[i + 1] − 1`. */
  start: Int32Array;
  probability: Float64Array;
  /** For each area, its least value and the distance between values. */
  first: Float64Array;
  step: Float64Array;
}

/** θ = shift + slope × θ′, with θ′ distributed as `inner`. */
export interface AffineData {
  kind: "affine";
  inner: PredictiveData;
  shift: Float64Array;
  slope: Float64Array;
}

export function emptyTails(): Tails {
  return { above: new Float64Array(3), below: new Float64Array(3) };
}

/** The tails of a value that is certain to lie `gap` above the point. */
export function certainTails(gap: number, { above, below }: Tails): void {
  const over = Math.max(gap, 0);
  const under = Math.max(-gap, 0);
  above[0] = Math.sign(over);
  above[1] = over;
  above[2] = over * over;
  below[0] = Math.sign(under);
  below[1] = under;
  below[2] = under * under;
}

/** Completes one side from the other, given how far the mean lies towards the side to be completed. */
export function completeTails(known: Float64Array, gap: number, variance: number, other: Float64Array): void {
  other[0] = Math.max(0, 1 - known[0]);
  other[1] = Math.max(0, gap + known[1]);
  other[2] = Math.max(0, variance + gap * gap - known[2]);
}

/** Each area's expected squared error about an estimate that need not be its distribution's mean. */
export function mseAbout(predictive: Predictive, estimate: Float64Array): Float64Array {
  return estimate.map((value, area) => predictive.sd(area) ** 2 + (predictive.mean(area) - value) ** 2);
}
