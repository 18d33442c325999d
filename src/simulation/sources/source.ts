import type { LoadedAreas } from "../../analysis/study/load-areas.js";
import type { Notice } from "../../messages/notices.js";
import type { Resolved } from "../../options/declare.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import type { Auxiliary, Survey } from "../experiment.js";
import type { aboutAreasOptions, scenarioOptions, subsampleOptions, truthOptions } from "../options.js";
import type { CountrySummary } from "../results/result.js";

export type SourceOptions = Resolved<typeof scenarioOptions & typeof truthOptions & typeof aboutAreasOptions> &
  Partial<Resolved<typeof subsampleOptions>>;

/** What the caller wants besides the true values. */
export interface Wants {
  columns: readonly AttributeRequest[];
  /** A plan sets its own sample sizes, so it can do without the present ones. */
  sizes: boolean;
}

/** A country as a scenario, a table of areas or a file of records gives it. Areas are in sorted order. */
export interface Source {
  kind: CountrySummary["source"];
  loaded: LoadedAreas;
  truth: Float64Array;
  rateScale: number | undefined;
  /** The outcome is a share of yes-or-no answers. */
  binomial: boolean;
  survey: Survey;
  /** Where the source itself has them. */
  population?: Float64Array;
  auxiliaries?: Auxiliary[];
  /** The column n of a table whose sample sizes are not used. It shows whether the populations can be counts. */
  presentSizes?: number[];
  /** The names of further outcomes and subpopulations in the records. */
  components: string[];
  notices: Notice[];
}
