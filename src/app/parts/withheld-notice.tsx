import type { JSX } from "preact";
import { counted } from "../../messages/notices.js";
import type { Withheld } from "../../report/page/report.js";

/** What was withheld, and what follows from that. */
export function WithheldNotice({
  withheld,
  more = [],
  isValidation,
}: {
  isValidation?: boolean;
  withheld: Withheld | undefined;
  more?: readonly string[];
}): JSX.Element | null {
  if (!withheld) return null;
  const { below, areas, estimates } = withheld;
  const sentences = [
    `The survey’s own figures for ${counted(areas.length, "area")} with fewer than ${counted(below, "respondent")} are withheld, and are not in this file.`,
    isValidation
      ? "The verdict and its measures still count them."
      : areas.length > estimates.length
        ? "An estimate still reflects the area’s own sample, so an expert could work back towards it."
        : "",
    estimates.length > 0
      ? `In ${counted(estimates.length, "area")} the estimate is so close to the survey’s figure that it is withheld too.`
      : "",
    ...more,
  ];
  return (
    <div class="notice" id="withheld">
      <p>{sentences.filter(Boolean).join(" ")}</p>
    </div>
  );
}
