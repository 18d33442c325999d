import { normalQuantile } from "../../src/numerics/normal.js";

/** Estimates with an SE of 1, and validation values whose differences are evenly spread normal quantiles. */
export function example({ areas = 60, bias = 0, scatter = 1, localSe = 0.5 } = {}) {
  const estimates = Array.from({ length: areas }, (_, i) => ({
    area: `a${i}`,
    region: i % 2 ? "odd" : "even",
    estimate: 16 + (i % 7) / 3,
    se: 1,
  }));
  const against = estimates.map(({ area, estimate }, i) => ({
    area,
    estimate: estimate - bias + Math.hypot(scatter, localSe) * normalQuantile((i + 0.5) / areas),
    se: localSe,
  }));
  return { estimates, against };
}

export const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

export const csv = (rows: object[]) => [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n");
