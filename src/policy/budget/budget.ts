import type { Notice } from "../../messages/notices.js";
import type { Risks } from "../decisions.js";
import type { AwardLimits } from "./asks.js";
import { PAPER_PROVISIONS } from "./provisions.js";
import type { FundingStatus } from "./status.js";

export const PROVISIONS = ["optimal", ...PAPER_PROVISIONS, "capped"] as const;
export type Provision = (typeof PROVISIONS)[number];
export const DEFAULT_PROVISION: Provision = "capped";

/** Money for the selected areas. Without a limit, each gets what it asks for. */
export interface Budget extends AwardLimits {
  limit: number | undefined;
  provision: Provision;
  /** Each area's population. It weights the losses, and multiplies what the area asks for per head. */
  population: Float64Array;
  /** The cost per head and unit beyond the threshold, or else each area's whole cost. */
  unitCost: number;
  cost?: Float64Array;
  /** With `cost`: the harm of not funding and of funding each area, where it is not measured from a threshold. */
  risks?: Pick<Risks, "miss" | "needless">;
  /** The capped provision is not compared with the others. That changes no award, and halves the work. */
  skipsComparison?: boolean;
}

/** The awards, in money, that one provision makes. */
export interface Funding {
  provision: Provision;
  awards: Float64Array;
  expectedLoss: number;
}

export interface Shares {
  /** What each area would get were money no object, and the sum of that. */
  asks: Float64Array;
  asked: number;
  awards: Float64Array;
  statuses: FundingStatus[];
  /** The area that is next in line, if any is short of its ask. */
  next?: number;
  /** The unit of money to which the amounts are rounded, if they are. */
  unit?: number;
  /** Every provision that applies, the chosen one among them; none without a limit. */
  compared: Funding[];
  /** The expected loss that one more unit of money would save, spent in the best way. */
  marginalSaving: number;
  notices: Notice[];
}
