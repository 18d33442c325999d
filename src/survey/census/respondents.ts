/** How a covariate is put on the log scale, in the survey and in the census alike. */
export interface LogScale {
  /** What is added first, so that a value of 0 has a log. */
  padding: number;
  /** The survey's least value, with the padding. */
  least: number;
  /** The mean of the survey's logs. */
  centre: number;
}

/** A covariate of the units, and the columns of X that it gives. A category's first level is the reference. */
export type UnitCovariate = { name: string; column: number } & (
  | { kind: "number"; centre: number; sd: number /** Given if X holds its log. */; log?: LogScale }
  | { kind: "category"; levels: string[] /** Each level's code, where the file labels its codes. */; codes: string[] }
);

/** The records of a survey, as a unit-level model takes them. They are sorted by area, and by cluster within it. */
export interface Respondents {
  covariates: UnitCovariate[];
  /** The names of the columns of X, without the intercept. */
  names: string[];
  /** X by rows. Numbers are measured from their covariate's `centre`, and logs from their own. */
  x: Float64Array;
  values: Float64Array;
  /** The sampling weights; all 1 if there are none. */
  weights: Float64Array;
  /** How many people each record stands for; all 1 if that is not given. */
  persons: Float64Array;
  /** Area i's groups are those from `firstGroup[i]` up to `firstGroup[i + 1] − 1`. */
  firstGroup: Int32Array;
  /** The same for each group's records. A group is an area's part of a cluster or, without clusters, all its records. */
  firstRecord: Int32Array;
  /** Each group's cluster code; undefined without clusters. */
  clusters: string[] | undefined;
}

/** The first of an area's records, and the one after its last. */
export function recordsOf({ firstGroup, firstRecord }: Respondents, area: number): [from: number, to: number] {
  return [firstRecord[firstGroup[area]], firstRecord[firstGroup[area + 1]]];
}

export function sampleSizes(respondents: Respondents): Float64Array {
  return new Float64Array(respondents.firstGroup.length - 1).map((_, area) => {
    const [from, to] = recordsOf(respondents, area);
    return to - from;
  });
}

/** The same records for another list of areas; `source` is each one's former position, or -1 if it is unsampled. */
export function respondentsFor(old: Respondents, source: Int32Array): Respondents {
  const groups: number[] = [];
  const records: number[] = [];
  const firstGroup = [0];
  const firstRecord = [0];
  for (const from of source) {
    for (let group = old.firstGroup[from]; group < old.firstGroup[from + 1]; group++) {
      for (let record = old.firstRecord[group]; record < old.firstRecord[group + 1]; record++) records.push(record);
      groups.push(group);
      firstRecord.push(records.length);
    }
    firstGroup.push(groups.length);
  }
  const size = old.names.length;
  const x = new Float64Array(records.length * size);
  for (const [at, record] of records.entries()) x.set(old.x.subarray(record * size, (record + 1) * size), at * size);
  const picked = (values: Float64Array): Float64Array => Float64Array.from(records, (record) => values[record]);
  const { clusters } = old;
  return {
    ...old,
    x,
    values: picked(old.values),
    weights: picked(old.weights),
    persons: picked(old.persons),
    firstGroup: Int32Array.from(firstGroup),
    firstRecord: Int32Array.from(firstRecord),
    clusters: clusters && groups.map((group) => clusters[group]),
  };
}
