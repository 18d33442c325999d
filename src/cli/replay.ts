import { counted } from "../messages/notices.js";
import type { CommandOutput } from "./command.js";
import type { Settings } from "./config.js";

/** Says why a run of a stored result does not give that result again, so that nobody takes the one for the other. */
export function departuresFromStored({ hashes, replayed }: Settings, { result }: CommandOutput): string[] {
  const changed = result.provenance.inputs.filter(
    ({ name, sha256 }) => hashes.has(name) && hashes.get(name) !== sha256,
  );
  if (changed.length > 0) return changed.map(({ name }) => `${name} has changed since the stored result was made.`);
  if (replayed === undefined || replayed.version === result.provenance.version) return [];
  const departure = departureOf(replayed.areas, result.areas as readonly object[]);
  if (departure === undefined) return [];
  return [
    `This run differs from the result that areawise ${replayed.version} stored: ${departure}. The changelog lists the results that have been corrected since.`,
  ];
}

function departureOf(stored: readonly Record<string, unknown>[], rows: readonly object[]): string | undefined {
  if (stored.length !== rows.length) return `it has ${counted(rows.length, "row")}, and that has ${stored.length}`;
  const fields = new Set<string>();
  let areas = 0;
  for (const [i, before] of stored.entries()) {
    const now = rows[i] as Record<string, unknown>;
    // Notes are prose, which may be reworded.
    const differing = Object.keys(before).filter((field) => field !== "note" && !agrees(before[field], now[field]));
    for (const field of differing) fields.add(field);
    if (differing.length > 0) areas++;
  }
  return areas === 0 ? undefined : `in ${[...fields].join(", ")}, for ${counted(areas, "area")}`;
}

function agrees(stored: unknown, now: unknown): boolean {
  if (typeof stored !== "number" || typeof now !== "number") return stored === now;
  return Math.abs(now - stored) <= 1e-6 * Math.max(Math.abs(stored), 1e-3);
}
