import { test } from "vitest";
import * as distributions from "../../src/numerics/distributions.js";
import * as normal from "../../src/numerics/normal.js";
import { expectClose, gaussian, integrate, peerResults } from "../support/numbers.js";

test.each(Object.entries(peerResults("distributions")))("%s agrees with R", (name, cases) => {
  for (const row of cases) expectClose({ ...normal, ...distributions }[name](...row.slice(0, -1)), row.at(-1), 1e-9);
});

test.each([-30, -12.5, -11.5, -3, 0, 2, 9])("partial moments at %d agree with integration", (z) => {
  for (const power of [0, 1, 2]) {
    const reach = z < -2 ? 40 / -z : z + 12;
    expectClose(
      normal.normalPartialMoment(power, z),
      integrate((x) => x ** power * gaussian(x, z, 1), 0, reach, 20_000),
      1e-8,
    );
  }
});
