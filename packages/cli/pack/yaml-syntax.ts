// The package `yaml` follows YAML 1.2, and Holochain's reader the C library libyaml. This bridges what a manifest may meet.
import { type Document, LineCounter, parseDocument, visit, type YAMLError } from "yaml";

/** Every scalar is left as text. */
const OPTIONS = { schema: "failsafe", resolveKnownTags: false, merge: false, uniqueKeys: false, prettyErrors: false };
const INDENT = " ".repeat(80);
/** The most text that is parsed again. */
const MAX_RETRIED_CHARACTERS = 2 ** 20;

interface Parsed {
  document: Document;
  lines: LineCounter;
}

/** Within brackets or quotes, libyaml lets a line begin anywhere. Indenting such a line changes no value. */
export function parseYaml(given: string): Parsed {
  let text = given.replaceAll("\x85", "\n");
  const first = parseOnce(text);
  for (let parsed = first, left = MAX_RETRIED_CHARACTERS; left > 0; left -= text.length) {
    const [error] = parsed.document.errors;
    if (error === undefined) return parsed;
    const start = shallowLine(text, error);
    if (start === undefined || text.startsWith(INDENT, start)) break;
    text = text.slice(0, start) + INDENT + text.slice(start);
    parsed = parseOnce(text);
  }
  return first;
}

function parseOnce(text: string): Parsed {
  const lines = new LineCounter();
  const document = parseDocument(text, { ...OPTIONS, lineCounter: lines });
  document.errors = document.errors.filter(({ message }) => !message.startsWith("Comments must be separated"));
  // libyaml adds no line break to a block of text where the file ends without one.
  if (/\S[ \t]*$/.test(text.slice(-200))) {
    visit(document, {
      Scalar(_, scalar) {
        if (scalar.type?.startsWith("BLOCK") && scalar.range![1] >= text.length)
          scalar.source = scalar.source!.replace(/\n$/, "");
      },
    });
  }
  return { document, lines };
}

/** Where the line starts whose indentation ended a bracket or a quotation early. */
function shallowLine(text: string, { message, pos: [at] }: YAMLError): number | undefined {
  if (message.includes("must be sufficiently indented")) return text.lastIndexOf("\n", at) + 1;
  const blank = message.startsWith("Missing closing") ? /^\s*\n(?= *\S)/.exec(text.slice(at)) : null;
  return blank ? at + blank[0].length : undefined;
}
