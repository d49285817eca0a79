import { clipped } from "../../trace/index.js";

const MAX_LENGTH = 200;
/** An error may repeat a huge input, on which the patterns below would take long. */
const MAX_READ = 2000;
const WRAPPING =
  /^Source chain error: (InvalidCommit error: )?(Validation failed while committing: )?|^Wasm runtime error.*?RuntimeError: /;

/** The zome's own words in an error, where Holochain's wrapping of them can be told apart. */
export function ownWords(error = ""): string {
  const [line] = error.slice(0, MAX_READ).split("\n", 1);
  const inner = /(?:Guest|Host)\((\\*)"(.*?)(?:(?<!\\)\1"\)|$)/.exec(line)?.[2].replace(/\\+(?=["'])/g, "");
  const own = (inner ?? line).replace(WRAPPING, "");
  return clipped(own.replace(/^.*?\S+\/\w+ failed: /, ""), MAX_LENGTH);
}

export function quoted(error?: string): string {
  return `"${ownWords(error)}"`;
}
