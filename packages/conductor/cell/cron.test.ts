import { readFileSync } from "node:fs";
import test from "tape";
import { nextCronTime } from "./cron.js";

const { answers } = JSON.parse(readFileSync(new URL("../../../fixtures/crates/cron.json", import.meta.url), "utf8"));

function answerTo(expression, after) {
  try {
    const nextUs = nextCronTime(expression, Date.parse(after) * 1000);
    return nextUs && new Date(nextUs / 1000).toISOString();
  } catch (error) {
    return /is no cron expression that Holochain reads/.test(error.message) ? "refused" : error;
  }
}

test("each expression is refused, or is next due, as with the crate that Holochain uses", (t) => {
  for (const [expression, after, next] of answers)
    t.equal(answerTo(expression, after), next, JSON.stringify(expression));
  t.end();
});

test("a refusal names the field", (t) => {
  t.throws(() => nextCronTime("*/60 * * * * *", 0), /"\*\/60" does not fit the second, which runs from 0 to 59/);
  t.throws(() => nextCronTime("0 12 * * *", 0), /lacks the weekday. Give six or seven fields, seconds first/);
  t.end();
});
