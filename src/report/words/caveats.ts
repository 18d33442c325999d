// Warnings and notes are written for the analyst. These are the ones that every reader should see, in everyday words.
import { COST_ASSUMED } from "../../analysis/costs.js";
import type { Warning } from "../../analysis/warnings.js";
import { counted } from "../../messages/notices.js";

type Caveat = (warning: Warning) => string;

const ofAreas =
  (one: string, several: string, rest: string): Caveat =>
  ({ areas }) =>
    `${counted(areas.length, one, several)} ${rest}`;
const ask =
  (doubt: string): Caveat =>
  () =>
    `${doubt} Have the analyst check this before relying on the figures.`;

const miscounted = ask("Some answers may be codes, such as one for “don’t know”, that were counted as real values.");
const misscaled = ask("The figures may be on the wrong scale, such as fractions taken for percentages.");
const impossible = ask("Some estimates lie outside the values that are possible.");
const unusual = ofAreas("area is", "areas are", "very unlike the others, so the figures there deserve a second look.");

const CAVEATS: Readonly<Record<string, Caveat>> = {
  [COST_ASSUMED]: ({ message }) => `${message.split(/(?<=\.) /)[0]} Every sum of money here rests on that.`,
  unsampled: ofAreas(
    "area has",
    "areas have",
    "no survey figure, so the estimate there is a prediction, and less sure.",
  ),
  "not-assessed": ofAreas(
    "area",
    "areas",
    "could not be assessed for lack of data. That is no finding that there is no need.",
  ),
  "missing-population": ofAreas("area has", "areas have", "no known population, so the totals of people are too low."),
  "open-ended-values": ofAreas("area has", "areas have", "a published figure that is only an upper or lower limit."),
  "not-on-map": ofAreas("area is", "areas are", "missing from the map."),
  "tie-for-last-place": ofAreas(
    "area ties",
    "areas tie",
    "for the last places, so the choice among them is arbitrary.",
  ),
  "outlying-areas": unusual,
  "stands-apart": unusual,
  "threshold-outside-data": () => "The threshold lies far from the areas’ figures. Check that it is the one meant.",
  "zero-between-variance": () =>
    "The survey shows no real differences of its own between the areas, so the ranges may be too narrow.",
  "overlapping-rounds": () =>
    "The survey’s rounds overlap, so the ranges are too narrow and the changes are unreliable.",
  "awards-exceed-asks": () => "The budget is more than the areas need, so some are given more than their full cost.",
  "model-disagrees-with-survey": ask("Over all the areas together, the estimates disagree with the survey."),
  "covariate-disagrees": ask(
    "The survey and the data on the whole population disagree about some things that both record.",
  ),
  "census-beyond-survey": ask("The census has values far beyond any in the survey."),
  "covariate-beyond-sample": ofAreas(
    "area without a survey figure is",
    "areas without a survey figure are",
    "very unlike all the surveyed ones, so the prediction there may be far off.",
  ),
  "may-be-total": ask("One of the areas may really be a total of the others."),
  "looks-like-missing-code": miscounted,
  "non-answers-counted": miscounted,
  "outcome-looks-coded": miscounted,
  "percent-looks-wrong": misscaled,
  "not-a-rate": misscaled,
  "impossible-rate": impossible,
  "impossible-value": impossible,
};

/** What every reader should bear in mind, and how many warnings are left for the analyst alone. */
export function caveatsOf(warnings: readonly Warning[]): { caveats: string[]; others: number } {
  const plain = warnings.filter(({ code }) => Object.hasOwn(CAVEATS, code));
  // The areas of several warnings of one kind are counted together.
  const areasOf = (code: string): string[] => [
    ...new Set(plain.flatMap((one) => (one.code === code ? one.areas : []))),
  ];
  const caveats = plain.map((warning) => CAVEATS[warning.code]({ ...warning, areas: areasOf(warning.code) }));
  return { caveats: [...new Set(caveats)], others: warnings.length - plain.length };
}

const NOTES: readonly (readonly [RegExp, string])[] = [
  [/^no direct estimate|^the sample gives no/, "no survey figure"],
  [
    /^(predicted by the model|direct estimate has no|no usable variance|sample too small)/,
    "estimated from the other areas",
  ],
  [/^(outlier|stands apart|far from the mean)/, "unlike the other areas"],
  [/^direct figures withheld/, "survey figure withheld"],
  [/^(nobody lives|not assessed|tied for|not a possible|the true value may|")/, ""],
];

/** The parts of an area's note that matter to every reader. A publisher's own marks are kept as they are. */
export function plainNote(note: string | null): string | null {
  const parts = (note?.replace("estimate; predicted by the model", "estimate").split("; ") ?? []).flatMap((part) => {
    const found = NOTES.find(([pattern]) => pattern.test(part));
    return found ? found[1] || part : [];
  });
  return [...new Set(parts)].join("; ") || null;
}
