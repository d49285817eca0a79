import test from "tape";
import { z } from "zod";
import { defineApp, defineDna, defineZome } from "../index.js";

test("a bad definition is refused, naming the place and the fix", (t) => {
  const zome = defineZome({ name: "z" });
  const withZome = (spec) => () => defineZome({ name: "z", ...spec });
  const many = Object.fromEntries(Array.from({ length: 256 }, (_, index) => [`l${index}`, {}]));
  for (const [define, message] of [
    [() => defineZome(), /must be an object, but it is undefined/],
    [withZome({ name: "" }), /name must be text that is not empty/],
    [withZome({ post_commit() {} }), /no setting "post_commit". It takes .*postCommit/],
    [withZome({ module: "./zome.ts" }), /module must be import.meta.url/],
    [withZome({ entries: { post: z.string() } }), /entries.post is a bare schema. Write { shape: … }/],
    [withZome({ entries: { post: { valdate() {} } } }), /In zome z, entries.post has no setting "valdate"/],
    [withZome({ entries: { post: { shape: { text: "string" } } } }), /shape must be a Standard Schema/],
    [withZome({ entries: { post: { visibility: "Private" } } }), /one of "public", "private", but it is 'Private'/],
    [withZome({ links: ["a"] }), /links must be an object/],
    [withZome({ links: many }), /256 types, and 255 is the most/],
    [withZome({ functions: { init() {} } }), /reserved name. Put it beside `functions`/],
    [withZome({ functions: { f: { access: "all", run() {} } } }), /functions.f.access must be one of/],
    [withZome({ functions: { f: { access: "public" } } }), /functions.f.run must be a function/],
    [() => defineDna({ name: "d", zomes: [] }), /at least one zome/],
    [() => defineDna({ name: "d", zomes: [{ name: "z" }] }), /zomes\[0\] must be what defineZome returns/],
    [() => defineDna({ name: "d", zomes: [zome, zome] }), /two zomes are named z/],
    [() => defineDna({ name: "d", zomes: [zome], properties: { key: Uint8Array.of(1) } }), /cannot hold bytes/],
    [() => defineApp({ name: "a", roles: {} }), /roles is empty/],
    [() => defineApp({ name: "a", roles: { "r.0": zome } }), /has a dot in its name/],
    [() => defineApp({ name: "a", roles: { r: { dna: zome, cloneLimit: -1 } } }), /cloneLimit must be a count/],
    [() => zome.as(Promise.resolve()), /takes a player or one of its cells/],
  ]) {
    t.throws(define, message, String(message));
  }
  t.end();
});
