import test from "tape";
import { casesOf } from "./cases/index.js";
import { assertCases } from "./suite.js";

for (const line of ["0.6", "0.7"] as const) {
  test(`worker processes answer as Holochain ${line} does`, (t) => assertCases(t, casesOf(line), "processes", line));
}
