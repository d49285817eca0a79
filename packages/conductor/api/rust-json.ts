/** JSON as Rust writes it, where bytes are lists of numbers. */
export function rustJson(value: unknown): string {
  return JSON.stringify(value, function (this: { [key: string]: unknown }, key: string, converted: unknown) {
    const original = this[key];
    if (original instanceof Uint8Array) return Array.from(original);
    return typeof original === "bigint" ? Number(original) : converted;
  });
}
