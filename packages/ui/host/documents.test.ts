import { brotliCompressSync, gzipSync } from "node:zlib";
import test from "tape";
import { withScript } from "./documents.js";

function served(body, headers = {}, destination = "document") {
  const answer = { status: 200, headers: { "content-type": "text/html", ...headers }, body: Buffer.from(body) };
  return withScript({ method: "GET", headers: { "sec-fetch-dest": destination } }, answer, "S");
}

const textOf = async (...given) => String((await served(...given)).body).replace("<script>S</script>", "|");

test("the script goes before all of a document's own elements, and after its doctype", async (t) => {
  for (const marked of [
    '<!DOCTYPE html>\n<html lang="a>b">\n<head prefix=x>\n|<meta charset="utf-8"><script src="a.js"></script>',
    "\ufeff<!-- <head> --><!doctype html>|<title>é</title>",
    "<!doctype html>|<header>no head</header>",
    "<html>|<body><p>$& $1</p>",
    "|text",
  ]) {
    t.equal(await textOf(marked.replace("|", "")), marked);
  }
});

test("a document keeps its encoding", async (t) => {
  const latin = await served(Buffer.from('<meta charset="windows-1252">é', "latin1"));
  t.deepEqual([latin.headers["content-type"], latin.body.at(-1)], ["text/html; charset=windows-1252", 0xe9]);
  t.equal(await textOf(Buffer.from("\ufeff<html>é", "utf16le")), "\ufeff<html>|é");
  for (const [encoding, compress] of Object.entries({ gzip: gzipSync, br: brotliCompressSync })) {
    const { headers, body } = await served(compress("<p>"), {
      "content-encoding": encoding,
      "content-length": "9",
      etag: "1",
    });
    t.equal(String(body), "<script>S</script><p>");
    t.deepEqual(headers, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" });
  }
});

test("a policy in a header binds all but the script", async (t) => {
  const policies = { "content-security-policy": "default-src 'self'; frame-ancestors 'none', img-src \"" };
  const tag = (content) => `<meta http-equiv="Content-Security-Policy" content="${content}">`;
  t.equal(await textOf("<p>", policies), `|${tag("default-src 'self'")}${tag(" img-src &quot;")}<p>`);
});

test("what is no document stays as it is", async (t) => {
  t.equal(await textOf("<p>", {}, "empty"), "<p>");
  t.equal(await textOf("<!doctype html><p>", {}, "empty"), "<!doctype html>|<p>", "a service worker may keep this");
  t.equal(await textOf("<html>", { "content-type": "text/plain" }), "<html>");
});
