import { describe, expect, test } from "vitest";
import { estimate, readTable, simulate } from "../../../src/index.js";
import { fixture, workbook } from "../../io/helpers.js";

// Eleven areas on a grid of three columns, in no sorted order, and one island.
const NAMES = ["Lima", "San Luis", "Cusco", "Ica", "Puno", "Tacna", "Arica", "Jujuy", "Oruro", "Beni", "Salta", "Isla"];
const touches = (a, b) =>
  Math.max(a, b) < 11 && Math.abs((a % 3) - (b % 3)) + Math.abs(Math.floor(a / 3) - Math.floor(b / 3)) === 1;
const MATRIX = NAMES.map((_, a) => NAMES.map((_, b) => Number(touches(a, b))));
const listOf = (a) => [...NAMES.keys()].filter((b) => touches(a, b));
const VALUES = [1, 2, 2.5, 3, 5, 4, 7, 6, 8, 11, 9, 5];
const NUMBERS = NAMES.map((_, k) => String(k + 1));
const FIPS = NAMES.map((_, k) => `0${1001 + 2 * ((5 * k) % 12)}`);

const csv = (rows, delimiter = ",") => `${rows.map((row) => row.join(delimiter)).join("\n")}\n`;
const labelled = (codes, header = codes, matrix = MATRIX) => [
  ["", ...header],
  ...matrix.map((row, k) => [codes[k], ...row]),
];
const gal = (header, codes) =>
  `${header}\n${codes
    .map(
      (code, a) =>
        `${code} ${listOf(a).length}\n${listOf(a)
          .map((b) => codes[b])
          .join(" ")}\n`,
    )
    .join("")}`;

async function fitted(codes, content, name = undefined) {
  const neighbours =
    typeof content === "string" || content instanceof Uint8Array ? await readTable(content, { name }) : content;
  const data = { area: codes, y: VALUES, se: VALUES.map(() => 1) };
  const result = estimate(data, { area: "area", estimate: "y", se: "se", method: "spatial", neighbours });
  const warnings = result.warnings.filter(({ message }) => /^(?:the file|the table of neighbours|w\.)/.test(message));
  return { areas: result.areas, warnings: warnings.map(({ code }) => code) };
}
const byPairs = async (codes) =>
  (
    await fitted(
      codes,
      codes.flatMap((from, a) => listOf(a).map((b) => ({ from, to: codes[b] }))),
    )
  ).areas;

const standardised = MATRIX.map((row, a) => row.map((cell) => (cell / (listOf(a).length || 1)).toFixed(4)));
const vNames = NUMBERS.map((number) => `V${number}`);
const fromZero = NAMES.map((_, k) => String(k));
const ORDER = ["neighbours-by-order"];

describe("every form gives the result of the pairs", () => {
  test.each([
    ["a matrix with names on both sides", NAMES, csv(labelled(NAMES)), []],
    ["codes that are numbers", FIPS, csv(labelled(FIPS)), []],
    ["a named corner", FIPS, `fips${csv(labelled(FIPS))}`, []],
    ["a header alone", NAMES, csv([NAMES, ...MATRIX]), []],
    ["a header of numeric codes alone", FIPS, csv([FIPS, ...MATRIX]), []],
    ["row names alone", NAMES, csv(labelled(NAMES).slice(1)), []],
    ["numeric row names alone", FIPS, csv(labelled(FIPS).slice(1)), []],
    [
      "R's names for the columns",
      FIPS,
      csv(
        labelled(
          FIPS,
          FIPS.map((code) => `X${code}`),
        ),
      ),
      [],
    ],
    ["R's names as the only ones", NAMES, csv([NAMES.map((name) => name.replace(" ", ".")), ...MATRIX]), []],
    ["R's numbers for the rows", NAMES, csv(labelled(NUMBERS, NAMES)), []],
    [
      "columns in another order",
      NAMES,
      csv(
        labelled(
          NAMES,
          NAMES.toReversed(),
          MATRIX.map((row) => row.toReversed()),
        ),
      ),
      [],
    ],
    ["rows that sum to 1", NAMES, csv(labelled(NAMES, vNames, standardised)), []],
    [
      "NaN for an island",
      NAMES,
      csv(
        labelled(
          NAMES,
          NAMES,
          standardised.with(
            11,
            NAMES.map(() => "NaN"),
          ),
        ),
      ),
      [],
    ],
    ["decimal commas", NAMES, csv(labelled(NAMES, NAMES, standardised), ";").replaceAll(".", ","), []],
    ["blanks for zeros", NAMES, csv(labelled(NAMES)).replaceAll("0", ""), []],
    ["TRUE and FALSE", NAMES, csv(labelled(NAMES)).replaceAll("0", "FALSE").replaceAll("1", "TRUE"), []],
    [
      "ones on the diagonal",
      NAMES,
      csv(
        labelled(
          NAMES,
          NAMES,
          MATRIX.map((row, a) => row.with(a, 1)),
        ),
      ),
      [],
    ],
    ["a workbook", NAMES, workbook({ W: labelled(NAMES) }), []],
    ["no names at all", NAMES, csv(MATRIX), ORDER],
    ["no names, and spaces between the cells", NAMES, csv(MATRIX, " "), ORDER],
    ["R's write.table", NAMES, csv(labelled(NAMES.map((name) => `"${name}"`)), " ").trimStart(), []],
    ["an array of arrays", NAMES, MATRIX, ORDER],
    ["R's default names", NAMES, csv(labelled(NUMBERS, vNames)), ORDER],
    ["R's default names for numbered areas", NUMBERS, csv([vNames, ...standardised]), ORDER],
    ["pandas' default names", NUMBERS, csv(labelled(fromZero)), ORDER],
    ["numbers that are the areas' codes", NUMBERS, csv(labelled(NUMBERS)), []],
    ["GeoDa's GAL", FIPS, gal("0 12 counties FIPS", FIPS), []],
    ["GAL with Windows line ends", FIPS, gal("0 12 counties FIPS", FIPS).replaceAll("\n", "\r\n"), []],
    ["GAL without blank lines", FIPS.toReversed(), gal("12", FIPS.toReversed()).replace("\n\n", "\n"), []],
    [
      "GAL with quoted names",
      NAMES,
      gal(
        "0 12 a b",
        NAMES.map((name) => `"${name}"`),
      ),
      [],
    ],
    ["spdep's GAL of row numbers", NAMES, gal("12", NUMBERS), ORDER],
    ["GAL of row numbers from 0", NUMBERS, gal("0 12", fromZero), ORDER],
  ])("%s", async (_, codes, content, warnings) => {
    expect(await fitted(codes, content)).toEqual({ areas: await byPairs(codes), warnings });
  });
});

test("what a matrix says beyond who is whose neighbour is reported", async () => {
  const areas = await byPairs(NAMES);
  const changed = (cell) =>
    csv(
      labelled(
        NAMES,
        NAMES,
        MATRIX.map((row, a) => row.map((one, b) => one * cell(a, b))),
      ),
    );
  expect(
    await fitted(
      NAMES,
      changed((a, b) => a + b + 1),
    ),
  ).toEqual({ areas, warnings: ["neighbour-weights"] });
  expect(
    await fitted(
      NAMES,
      changed((a, b) => Number(a < b)),
    ),
  ).toEqual({ areas, warnings: ["neighbours-one-way"] });
});

test("a matrix without a header may repeat its first row", async () => {
  const star = NAMES.map((_, a) => NAMES.map((_, b) => Number((a === 5) !== (b === 5))));
  const pairs = NAMES.map((from) => ({ from, to: NAMES[5] }));
  expect((await fitted(NAMES, csv(star))).areas).toEqual((await fitted(NAMES, pairs)).areas);
});

test("pairs with further columns stay pairs", async () => {
  const pairs = NUMBERS.flatMap((from, a) => listOf(a).map((b) => [from, NUMBERS[b], 1]));
  expect(await fitted(NUMBERS, csv([["from", "to", "weight"], ...pairs]))).toEqual({
    areas: await byPairs(NUMBERS),
    warnings: ["neighbour-columns"],
  });
});

test.each([
  [NAMES, csv(labelled(NAMES).slice(0, 9)), /has 8 rows and 12 columns of weights/],
  [NAMES, csv(labelled(NAMES, NAMES.with(4, "Quito"))), /check the columns "Quito"/],
  [NAMES, csv(labelled(NAMES.with(4, "Ica"), NAMES)), /line 6.*"Ica" cannot name this row/],
  [
    NAMES,
    csv(labelled(NAMES, NAMES, MATRIX.with(2, MATRIX[2].with(5, -1)))),
    /line 4, column "Tacna": "-1" is not a weight/,
  ],
  [
    NAMES,
    csv(
      labelled(
        NAMES,
        NAMES,
        MATRIX.map((row, a) => row.map((_, b) => Math.abs(a - b))),
      ),
    ),
    /matrix of distances/,
  ],
  [NAMES, csv(labelled(NAMES, NAMES, MATRIX.with(2, MATRIX[2].with(0, "#REF!")))), /"#REF!" is not a weight/],
  [NAMES, csv(labelled(FIPS)), /No area of the file is in the data/],
  [NAMES, csv(MATRIX.slice(1).map((row) => row.slice(1))), /it has 11 areas where the data have 12/],
  [NUMBERS.toReversed(), csv(MATRIX), /could follow the areas' numbers or the order of their table/],
  [FIPS, gal("0 13 a b", FIPS), /line 1: the header promises 13 areas, but the file lists 12/],
  [FIPS, gal("0 12 a b", FIPS).replace(" 2\n", " 3\n"), /line 2: "01001" should have 3 neighbours/],
  [FIPS, gal("0 12 a b", FIPS.with(5, FIPS[0])), /line 12: "01001" is listed again/],
  [NAMES, gal("0 12 a id", NUMBERS), /No row of the file pairs two known areas/],
])("a fault is named: %#", async (codes, content, message) => {
  await expect(fitted(codes, content)).rejects.toThrow(message);
});

test("respondents' records give no order, but their frame does", () => {
  const records = NAMES.toSorted().flatMap((area) =>
    [-1, 0, 1].map((y) => ({ area, y: y + VALUES[NAMES.indexOf(area)] })),
  );
  const options = { area: "area", value: "y", method: "spatial", frame: { area: NAMES } };
  expect(() => estimate(records, { ...options, frame: undefined, neighbours: MATRIX })).toThrow(/give them no order/);
  expect(estimate(records, { ...options, neighbours: MATRIX }).areas).toEqual(
    estimate(records, { ...options, neighbours: labelled(NAMES) }).areas,
  );
});

test("a simulation takes a matrix too", () => {
  const country = { area: NAMES, truth: VALUES.map((value) => value / 30), n: VALUES.map(() => 40) };
  const results = (neighbours) =>
    simulate(country, { compare: "spatial", threshold: 0.2, penalty: 5, replications: 3, neighbours }).results;
  expect(results(MATRIX)).toEqual(results(NAMES.flatMap((from, a) => listOf(a).map((b) => ({ from, to: NAMES[b] })))));
});

test("a matrix from R is read by its own names", async () => {
  const data = { area: ["c", "a", "d", "b"], y: [1, 9, 4, 6], se: [1, 1, 1, 1] };
  const areasWith = (neighbours) =>
    estimate(data, { area: "area", estimate: "y", se: "se", method: "spatial", neighbours }).areas;
  expect(areasWith(await readTable(fixture("workspace.RData"), { sheet: "weights" }))).toEqual(
    areasWith({ from: ["a", "b"], to: ["b", "c"] }),
  );
});
