import { describe, expect, test } from "vitest";
import { AreawiseError, decide, estimate, readTable } from "../../src/index.js";
import { column, peerRows, refusal, warningCodes } from "../support/numbers.js";

const csv = (text, name = "data.csv") => readTable(text, { name });
const given = { area: "area", estimate: "y", se: "se" };
const counts = { area: "area", count: "k", size: "n" };
const records = { area: "area", value: "y" };
const SIX = "area,y,se,x,double,kind\na,1,1,1,2,p\nb,5,1,2,4,p\nc,2,1,4,8,q\nd,8,1,3,6,q\ne,4,1,7,14,q\nf,,,5,10,r\n";

describe("an error names the file, the place, the value and the cure", () => {
  test.each([
    ["unknown-column", SIX, { ...given, se: "see" }, /data\.csv has no column "see".*Did you mean "se"/],
    [
      "repeated-area",
      "area,y,se\na,1,1\nb,2,1\na,3,1\n",
      given,
      /data\.csv, line 4, column "area": "a" is repeated.*line 2\. Keep one row/,
    ],
    ["invalid-value", "area,y,se\na,1,1\nb,lots,1\n", given, /data\.csv, line 3, column "y": "lots"/],
    [
      "invalid-value",
      "area,y,se\na,1,1\nb,2,-0.5\n",
      given,
      /line 3, column "se": "-0.5" is a negative standard error\. Correct/,
    ],
    [
      "invalid-value",
      "area,y,w\na,1,1\nb,2,-3\n",
      { ...records, weight: "w" },
      /line 3, column "w": "-3" is a negative weight/,
    ],
    [
      "invalid-value",
      "area,y,w\na,1,1\nb,2,\n",
      { ...records, weight: "w" },
      /line 3, column "w": a missing value gives this record no weight/,
    ],
    [
      "invalid-value",
      "area,y,s\na,1,1\nb,2,\n",
      { ...records, strata: "s" },
      /line 3, column "s": a missing value names no stratum/,
    ],
    [
      "invalid-value",
      "area,y,f\na,1,9\nb,2,8\n",
      { ...records, fpc: "f" },
      /line 3, column "f": "8" differs from the 9/,
    ],
    [
      "invalid-value",
      "area,y,f\na,1,2\na,2,2\nb,2,2\n",
      { ...records, fpc: "f" },
      /3 records in the sample but only 2/,
    ],
    [
      "invalid-value",
      "area,k,n\na,1,5\nb,7,6\n",
      counts,
      /line 3, column "k": "7" is a count above its sample size, 6/,
    ],
    [
      "invalid-value",
      "area,y,n\na,12,50\n",
      { area: "area", estimate: "y", size: "n" },
      /"12" is not a rate from 0 to 1\. For percentages add `percent`/,
    ],
    ["invalid-value", "area,y,se\na,1,1\n,2,1\n", given, /line 3, column "area": a missing value names no area/],
    ["malformed-file", 'area,y,se\na,1,1\n"b,2,1\n', given, /data\.csv, line 3.*quot/],
    ["empty-file", "\n", given, /data\.csv/],
    ["empty-file", "area,y,se\n", given, /data\.csv/],
    ["empty-file", "area,y\n", records, /data\.csv/],
    ["too-few-areas", "area,y,se\na,1,1\n", given, /Only 1 area has .* at least 2.*`method: "direct"`/],
    ["no-variation", "area,k,n\na,0,5\nb,0,6\nc,0,9\n", counts, /is 0 in every sampled area/],
    ["collinear-covariates", SIX, { ...given, covariates: "x,double" }, /"x", "double" are collinear/],
    ["collinear-covariates", SIX, { ...given, covariates: "kind" }, /"kind=r" is the same in every sampled area/],
    [
      "missing-covariate",
      SIX.replace("c,2,1,4", "c,2,1,"),
      { ...given, covariates: "x" },
      /line 4, column "x": a missing value for area "c"/,
    ],
    ["invalid-option", "area,y\na,Yes\nb,No\n", { ...records, equals: "Yse" }, /no row has "Yse".*"Yes", "No"/],
    ["invalid-option", SIX, { ...given, where: "kind=z" }, /no row has "z" in column "kind"/],
    ["ambiguous-input", "area,y,c\na,10,12\nb,20,9\n", { area: "area", estimate: "y", cv: "c" }, /`cvPercent`/],
  ])("%s: %j", async (code, text, options, message) => {
    const error = await csv(text)
      .then((table) => estimate(table, options))
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(AreawiseError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test("and carries the place as data", async () => {
    const table = await csv("area,k,n\na,1,5\nb,7,6\n");
    expect(refusal(() => estimate(table, counts)).place).toEqual({
      file: "data.csv",
      line: 3,
      column: "k",
      value: "7",
    });
  });
});

describe("no option is ignored in silence", () => {
  const rows = peerRows("areas");
  const table = { area: "area", estimate: "y", variance: "v" };
  const tallies = { area: "area", count: "count", size: "n" };

  test.each([
    [{ ...table, covariate: "x" }, /no option "covariate"\. Did you mean "covariates"/],
    [{ ...table, weight: "n" }, /`weight` cannot go with `estimate`/],
    [{ ...table, se: "v" }, /`se` cannot go with `variance`/],
    [{ area: "area", estimate: "y", moe: "v" }, /`moe` needs `moeLevel`/],
    [{ area: "area", estimate: "y" }, /`estimate` needs `se` or/],
    [{ ...table, method: "composite", covariates: "x" }, /`method: "composite"` cannot use `covariates`.*fay-herriot/],
    [{ ...table, method: "direct", covariates: "x" }, /`method: "direct"` cannot use `covariates`/],
    [{ ...table, method: "direct", mean: 3 }, /`method: "direct"` cannot use `mean`/],
    [{ ...table, method: "fay-herriot", auxiliary: "x" }, /cannot use .*`auxiliary`.*composite/],
    [{ ...table, covariates: "region", auxiliary: "x" }, /No model takes `covariates` together with/],
    [{ ...table, method: "composite", fit: "ml" }, /has no `fit: "ml"`/],
    [{ ...table, method: "spatial" }, /`neighbours: FILE` or `map: FILE`/],
    [{ ...table, method: "logit" }, /needs rates from 0 to 1/],
    [{ ...table, variances: "pooled" }, /`variances: "pooled"` needs sample sizes/],
    [{ ...table, fit: "ml", betweenVariance: 1 }, /`fit` estimates the variance/],
    [{ ...table, betweenVariance: -1 }, /not negative/],
    [{ ...table, resamples: 50 }, /`resamples` applies only with `mse: "bootstrap"`/],
    [{ ...table, benchmark: 3 }, /`benchmark` needs `population`/],
    [{ ...table, contrast: "gap=a-b" }, /`contrast` needs several components/],
    [{ ...table, frame: "counties.csv" }, /not a file's name/],
    [{ ...tallies, method: "logit", variances: "pooled" }, /works on the counts themselves/],
    [{ ...tallies, method: "logit", fit: "reml" }, /has no `fit: "reml"`/],
    [{ area: "region", value: "y", covariates: "x" }, /Add `frame: FILE`/],
  ])("estimate with %j", (options, message) => {
    expect(refusal(() => estimate(rows, options)).message).toMatch(message);
  });

  test.each([
    [{ penalty: 10 }, /Give `threshold`: .* no default/],
    [{ threshold: 9 }, /Give `penalty`: how many times worse/],
    [{ threshold: 9, penalty: 0 }, /`penalty` cannot be 0/],
    [{ threshold: 9, penalty: "30..20" }, /lower end first/],
    [{ threshold: "9,5", penalty: 2 }, /decimal point/],
    [{ threshold: 9, penalty: 2, loss: "exponential" }, /needs `lossScale: X`/],
    [{ threshold: 9, penalty: 2, loss: "exponential", lossScale: 1e-3 }, /larger `lossScale`/],
    [{ threshold: 9, penalty: 2, resurvey: 20 }, /`resurvey` must know/],
  ])("decide with %j", (options, message) => {
    expect(refusal(() => decide(rows, { ...table, ...options })).message).toMatch(message);
  });
});

describe("the frame", () => {
  const sample = { area: ["1001", "01003", "01005", "01007", "99999"], y: [4, 9, 2, 7, 5], se: [1, 1, 1, 1, 1] };
  const frame = {
    code: ["01009", "01007", "01005", "01003", "01001"],
    name: ["E", "D", "C", "B", "A"],
    x: [5, 4, 1, 6, 2],
  };
  const options = { ...given, frame, frameArea: "code", label: "name" };

  test("brings in unsampled areas in its own order, joins by code, and keeps and reports strays", () => {
    const result = estimate(sample, options);
    expect(column(result, "area")).toEqual([...frame.code, "99999"]);
    expect(column(result, "label")).toEqual([...frame.name, null]);
    expect(column(result, "direct")).toEqual([null, 7, 2, 9, 4, 5]);
    expect(warningCodes(result)).toEqual(
      expect.arrayContaining(["codes-matched-loosely", "not-in-frame", "unsampled"]),
    );
  });

  test("a stray cannot be kept by a model that needs its covariates", () => {
    expect(refusal(() => estimate(sample, { ...options, covariates: "x" }))).toMatchObject({
      code: "missing-covariate",
      message: expect.stringContaining('"99999" is not in the frame'),
    });
    expect(estimate(sample, { ...options, covariates: "x", where: "area!=99999" }).summary.sampledAreas).toBe(4);
  });

  test("with no code in common it shows one from each", () => {
    expect(refusal(() => estimate(sample, { ...options, frameArea: "name" })).message).toMatch(/"1001".*"E"/);
  });
});
