import test from "tape";
import * as v from "valibot";
import { z } from "zod";
import { Random } from "../../backends/simulation/random.js";
import { isActionHash, unchecked } from "../../hdk/index.js";
import { generate } from "../values/generate.js";
import { TypeWriter } from "../writing/type-writer.js";
import { shapeOfSchema } from "./standard-schema.js";

const tree = z.object({
  size: z.int().positive().max(9),
  get children() {
    return z.array(tree);
  },
});

test("a schema gives its type, and takes the values that are generated from it", async (t) => {
  const random = new Random(1, "values");
  for (const [schema, type] of [
    [z.object({ a: z.string().min(2).max(3), b: z.number().nullish() }), "{ a: string; b?: number | null }"],
    [z.tuple([z.enum(["x", "y"]), z.boolean()]), '["x" | "y", boolean]'],
    [z.record(z.string(), z.array(z.int())), "{ [key: string]: number[] }"],
    [z.union([z.object({ is: z.literal(1) }), z.null()]), "{ is: 1 } | null"],
    [
      z.object({ hash: z.custom(isActionHash), data: z.instanceof(Uint8Array) }),
      "{ hash: ActionHash; data: Uint8Array }",
    ],
    [tree, "Tree"],
  ]) {
    const shape = shapeOfSchema(schema);
    t.equal(new TypeWriter().type(shape, "tree"), type);
    const values = Array.from({ length: 30 }, () => generate(shape, random));
    t.deepEqual(
      values.filter((value) => !schema.safeParse(value).success),
      [],
    );
  }
});

test("what a schema does not tell is unknown", async (t) => {
  t.deepEqual(
    [undefined, unchecked(), v.string(), z.date()].map((schema) => shapeOfSchema(schema).why),
    [
      "it has no schema",
      "its schema, from fermata, does not give a JSON Schema",
      "its schema, from valibot, does not give a JSON Schema",
      "its schema does not say what it takes",
    ],
  );
});
