import { expect, test } from "vitest";
import { METHOD_TITLES, METHODS } from "../../src/models/methods.js";
import { modelOf } from "../../src/models/models.js";

test("a report calls each model what the model's own messages call it", () => {
  expect(Object.fromEntries(METHODS.map((method) => [method, modelOf(method).title]))).toEqual(METHOD_TITLES);
});
