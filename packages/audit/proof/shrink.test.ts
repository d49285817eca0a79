import test from "tape";
import { shrink } from "./shrink.js";

const fn = { role: "app", zome: "notes", name: "read_all" };
const stepOf = (id, input, slots = []) => ({
  id,
  player: "alice",
  fn,
  input,
  slots,
  oddities: [],
  needs: [],
  effect: "reads",
});
const shrunk = async (story, fails) => {
  const check = { type: "order", step: story.at(-1).id };
  const found = await shrink(
    { story, check },
    async (tried) => fails(tried.story),
    () => true,
  );
  return found.story;
};

test("a long list is cut down to the item that matters, and the steps that fed the others go", async (t) => {
  const ids = Array.from({ length: 40 }, (_, at) => `id ${at}`);
  const from = (step, index) => ({ path: ["ids", index], source: { of: "result", step, path: [] } });
  const story = [stepOf(1, null), stepOf(2, null), stepOf(3, { ids }, [from(1, 3), from(2, 27)])];

  const short = await shrunk(story, (steps) => steps.at(-1).input.ids.includes("id 27"));

  t.deepEqual(short, [story[1], stepOf(3, { ids: ["id 27"] }, [from(2, 0)])]);
});

test("tuples and bytes keep their length, although the test would fail without it", async (t) => {
  const story = [stepOf(1, { pair: ["a", "b"], key: Array(32).fill(7) })];

  t.deepEqual(await shrunk(story, () => true), story);
});
