import type { DecisionBasis } from "../../analysis/decision-basis.js";
import type { Provenance } from "../../analysis/provenance.js";
import type { AreaMap } from "../../analysis/study/geography.js";
import type { Warning } from "../../analysis/warnings.js";
import type { Evidence } from "../../policy/evidence.js";
import type { PredictiveData } from "../../predictive/predictive.js";
import { predictiveFrom } from "../../predictive/restore.js";
import { type Outlines, outlinesOf } from "./outlines.js";

/** What the results of all the commands have in common. */
export interface AnyResult {
  areas: readonly object[];
  summary: object;
  warnings: readonly Warning[];
  provenance: Provenance;
}

/** A decision's basis as plain data, which can be written down or sent to a worker. */
export interface StoredBasis extends Omit<DecisionBasis, "evidence" | "map"> {
  evidence: Omit<Evidence, "predictive"> & { predictive: PredictiveData };
}

export interface Withheld {
  /** The least number of respondents whose direct figures are shown. */
  below: number;
  areas: string[];
  /** Those among them whose estimate would give the direct figure away, and is withheld too. */
  estimates: string[];
  /** The result was worked out after the withholding, so it may differ from the command's. */
  approximate: boolean;
}

/** Everything that a page shows. It holds area-level figures only. */
export interface Report<Result extends AnyResult = AnyResult> {
  result: Result;
  basis?: StoredBasis;
  outlines?: Outlines;
  withheld?: Withheld;
}

export function reportOf(result: AnyResult, basis?: DecisionBasis, map?: AreaMap): Report {
  const outlines = map && outlinesOf(map, new Set(result.areas.map((row) => (row as { area: string }).area)));
  return { result, basis: basis && storedBasis(basis), outlines };
}

function storedBasis({ evidence, map: _, ...rest }: DecisionBasis): StoredBasis {
  return { ...rest, evidence: { ...evidence, predictive: evidence.predictive.data } };
}

/**
 * A stored basis, ready for use. The distributions are rebuilt on first use, since showing a worker's decision needs
 * none.
 */
export function restoredBasis({ evidence, ...rest }: StoredBasis): DecisionBasis {
  let predictive: Evidence["predictive"] | undefined;
  return {
    ...rest,
    evidence: {
      ...evidence,
      get predictive() {
        predictive ??= predictiveFrom(evidence.predictive);
        return predictive;
      },
    },
  };
}
