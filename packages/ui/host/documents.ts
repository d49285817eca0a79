import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, unzipSync } from "node:zlib";
import { MAX_UNPACKED_BYTES } from "../../protocol/index.js";
import type { Answer } from "../sources/source.js";

/** All that may come before a document's first element of its own. A script before the doctype would mean quirks mode. */
const PRELUDE =
  /^(?:\xef\xbb\xbf)?(?:[ \t\r\n]+|<!--[^]*?-->|<\?xml[^>]*>|<!doctype[^>]*>|<(?:html|head)(?=[\s>])(?:"[^"]*"|'[^']*'|[^"'>])*>)*/i;
/** A browser looks no further for a document's encoding. */
const CHARSET_WITHIN_BYTES = 1024;

/**
 * Puts a script first in an HTML document, and leaves any other answer as it is.
 *
 * A Content-Security-Policy in a `<meta>` binds only what follows it, so the script runs and the UI stays bound. A policy
 * in a header is moved into such a tag.
 */
export async function withScript(request: IncomingMessage, answer: Answer, script: string): Promise<Answer> {
  const { status, headers, body } = answer;
  const isWhole = request.method !== "HEAD" && ![204, 206, 304].includes(status);
  if (!isWhole || !/^text\/html\b/i.test(headers["content-type"] ?? "")) return answer;

  const { "content-encoding": encoding, "content-length": length, ...plain } = headers;
  const bytes = asBytesOfAscii(
    decompressed(Buffer.from(ArrayBuffer.isView(body) ? body : await buffer(body)), encoding),
  );
  // One character for each byte, so that text in any encoding comes out as it went in.
  const html = bytes.toString("latin1");
  const prelude = PRELUDE.exec(html)![0];
  // A service worker fetches whole documents to keep them. Other HTML that a script fetches is a part of one.
  const isPart = request.headers["sec-fetch-dest"] === "empty" && !/<(!doctype|html|head)/i.test(prelude);
  if (isPart) return { status, headers: plain, body: bytes };

  const { "content-security-policy": policies = "", etag, "last-modified": modified, ...kept } = plain;
  const added = `<script>${script}</script>${String(policies).split(",").map(policyTag).join("")}`;
  return {
    status,
    headers: { ...kept, "content-type": typeOf(html, headers["content-type"]!), "cache-control": "no-store" },
    body: Buffer.from(prelude + added + html.slice(prelude.length), "latin1"),
  };
}

/** A dev server is asked not to compress, and some do all the same. */
function decompressed(bytes: Buffer, encoding = "identity"): Buffer {
  const limit = { maxOutputLength: MAX_UNPACKED_BYTES };
  if (encoding === "identity") return bytes;
  if (encoding === "br") return brotliDecompressSync(bytes, limit);
  if (encoding === "gzip" || encoding === "deflate") return unzipSync(bytes, limit);
  throw new Error(`The dev server sent a page with the encoding ${encoding}. Turn its compression off.`);
}

/** UTF-16 is the one encoding in which a tag is not its ASCII. It becomes UTF-8, and keeps its byte-order mark. */
function asBytesOfAscii(bytes: Buffer): Buffer {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return encoding ? Buffer.from(new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes)) : bytes;
}

/** The script moves the document's own `<meta charset>` out of the browser's sight, so the header has to name it. */
function typeOf(html: string, type: string): string {
  if (/charset=/i.test(type)) return type;
  const charset = /<meta[^>]+charset\s*=\s*["']?([\w-]+)/i.exec(html.slice(0, CHARSET_WITHIN_BYTES))?.[1];
  return `text/html; charset=${!charset || /^utf-?16/i.test(charset) ? "utf-8" : charset}`;
}

/** Leaves out the directives that a tag cannot carry. */
function policyTag(policy: string): string {
  const directives = policy.split(";").filter((one) => !/^\s*(frame-ancestors|report-uri|sandbox|$)/i.test(one));
  const content = directives.join(";").replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  return content && `<meta http-equiv="Content-Security-Policy" content="${content}">`;
}
