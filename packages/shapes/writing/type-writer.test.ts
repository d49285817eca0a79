import test from "tape";
import { unknown } from "../model/shape.js";
import { fillGaps } from "../sources/fill.js";
import { TypeWriter } from "./type-writer.js";

const [text, flag, bytes] = [{ kind: "string" }, { kind: "boolean" }, { kind: "bytes" }];

function struct(name, fields) {
  const listed = Object.entries(fields).map(([name, shape]) => ({ name, shape, isOptional: false }));
  return { kind: "struct", name, fields: listed, others: "ignored" };
}

function written(inputs) {
  const functions = inputs.map((input) => ({ input }));
  const writer = new TypeWriter({ roles: [{ integrity: [], coordinators: [{ functions }] }] });
  return { types: inputs.map((input) => writer.type(input, "")), writer };
}

test("namesakes that differ in one field are one generic type, and others get a number", async (t) => {
  const { types, writer } = written([
    struct("Input", { input: text, local: flag }),
    struct("Input", { input: struct("Post", { title: text }), local: flag }),
    struct("Pair", { a: text, b: text }),
    struct("Pair", { a: flag, b: flag }),
  ]);
  t.deepEqual(types, ["Input<string>", "Input<Post>", "Pair", "Pair2"]);
  t.equal(writer.declarations.get("Input"), "interface Input<T> {\n  input: T;\n  local: boolean;\n}");
});

test("Holochain's own types in an input are the client's", async (t) => {
  const signed = (name) =>
    struct("SignedHashed", { hashed: struct("HoloHashed", { content: struct(name, {}) }), signature: bytes });
  const { types, writer } = written([
    struct("Record", { signed_action: signed("Action"), entry: bytes }),
    signed("Action"),
    struct("Record", { artist: text }),
  ]);
  t.deepEqual(types, ["Record", "SignedActionHashed", "Record2"]);
  t.deepEqual([...writer.imports], ["Record", "SignedActionHashed"]);
  t.deepEqual(written([signed("Warrant")]).types, ["SignedHashed"]);
});

test("a traced value that is of a learned struct has that type, so that it can be sent again", async (t) => {
  const post = struct("Post", { title: text, note: { kind: "option", of: text } });
  const resultOf = (rust, value) => {
    const writer = new TypeWriter();
    writer.type(post, "");
    return writer.declarations.get(writer.type(fillGaps(unknown("", { rust }), [value], new Map(), [post]), ""));
  };
  t.match(resultOf("blog::Post", { title: "a", note: "b" }), /^interface Post .*note: string \| null/s);
  t.match(resultOf("blog::Listed", { post: { title: "a", note: null } }), /^interface Listed .*post: Post;/s);
  t.match(resultOf("blog::Post", { title: 1, note: "b" }), /^interface Post2 .*title: number/s);
});
