import type { Shape } from "./shape.js";

/** The types that `@holochain/client` declares, by their sorted fields. */
const BY_FIELDS = new Map([
  ["entry signed_action", "Record"],
  ["hashed signature", "SignedActionHashed"],
  ["author base create_link_hash link_type tag target timestamp zome_index", "Link"],
]);

export function clientTypeWith(fields: string[]): string | undefined {
  return BY_FIELDS.get(fields.toSorted().join(" "));
}

/** The client's name for a learned struct that is one of Holochain's own. */
export function clientTypeOf(shape: Shape): string | undefined {
  if (shape.kind !== "struct") return undefined;
  const name = clientTypeWith(shape.fields.map((field) => field.name));
  if (name !== "SignedActionHashed") return name === shape.name ? name : undefined;
  // In Rust it is generic, and other things are signed too.
  const content = fieldOf(fieldOf(shape, "hashed"), "content");
  return content && "name" in content && content.name === "Action" ? name : undefined;
}

function fieldOf(shape: Shape | undefined, name: string): Shape | undefined {
  return shape?.kind === "struct" ? shape.fields.find((field) => field.name === name)?.shape : undefined;
}
