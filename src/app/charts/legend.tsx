import type { JSX } from "preact";
import { Dots } from "./marks.js";
import { GREY, type Style } from "./palette.js";

/** An entry of a legend: a mark, or a patch of some fill. */
export type LegendKey = { label: string } & (Style | { fill: string });

export function Legend({ keys }: { keys: readonly LegendKey[] }): JSX.Element | null {
  if (keys.length === 0) return null;
  return (
    <ul class="legend">
      {keys.map((key) => (
        <li key={key.label}>
          <svg width="14" height="14" aria-hidden="true">
            {"fill" in key ? (
              <rect x="0.5" y="0.5" width="13" height="13" fill={key.fill} stroke={GREY} stroke-width="0.6" />
            ) : (
              <Dots at={[{ x: 7, y: 7 }]} {...key} radius={4} />
            )}
          </svg>
          {key.label}
        </li>
      ))}
    </ul>
  );
}
