export const DAY_MILLISECONDS = 86_400_000;

/** A time since 1970 as "2020-01-31", or as "2020-01-31 14:30:00" if it is not midnight. Undefined if it is no date. */
export function dateText(milliseconds: number): string | undefined {
  const iso: string | null = new Date(1000 * Math.round(milliseconds / 1000)).toJSON();
  if (iso === null || !/^\d{4}-/.test(iso)) return undefined;
  return iso.includes("T00:00:00") ? iso.slice(0, 10) : `${iso.slice(0, 10)} ${iso.slice(11, 19)}`;
}

/** A date and time written as ISO 8601 without a zone, in the form of `dateText`. */
export function isoDateText(iso: string): string {
  return (/^\d{4}-.*T[\d:.]+Z?$/.test(iso) && dateText(Date.parse(iso.replace(/Z?$/, "Z")))) || iso;
}
