import type { RoleShapes } from "./app.js";
import { mapParts } from "./parts.js";
import type { Shape, Struct } from "./shape.js";

/** Each different struct with a name in these roles' inputs and entry types. Those of recursive types are left out. */
export function namedStructsOf(roles: RoleShapes[]): Struct[] {
  const found = new Map<string, Struct>();
  const visit = (shape: Shape): Shape => {
    if (shape.kind === "struct" && shape.name !== undefined) found.set(JSON.stringify(shape), shape);
    return shape.kind === "recursive" ? shape : mapParts(shape, visit);
  };
  for (const { integrity, coordinators } of roles) {
    for (const { shape } of integrity.flatMap(({ entryTypes }) => entryTypes)) visit(shape);
    for (const { input } of coordinators.flatMap(({ functions }) => functions)) visit(input);
  }
  return [...found.values()];
}
