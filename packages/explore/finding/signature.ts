/** What stays the same when one mistake shows again: the error's kind, the shape of its text, and where it arose. */
export function signatureOf(error: Error): string {
  const shape = firstLineOf(error)
    .replace(/uhC[\w-]{50}/g, "<hash>")
    .replace(/\d+/g, "<n>")
    .slice(0, 60);
  const origin = (Object(error.cause).stack ? error.cause : error) as Error;
  const frames = String(origin.stack)
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  const place = frames.find((frame) => !/node_modules|\bnode:|[\\/]explore[\\/]run[\\/]|<anonymous>\)$/.test(frame));
  return `${error.name} ${shape} ${/[^\s(]+:\d+/.exec(place ?? "")?.[0]}`;
}

export function firstLineOf(error: Error): string {
  return String(error.message).split("\n", 1)[0];
}
