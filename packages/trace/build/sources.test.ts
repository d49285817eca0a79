import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import test from "tape";
import { placeOf } from "./sources.js";

test("a test's line is found in each form of frame, whatever its folder is called", (t) => {
  const path = resolve("/app (copy)/größe.test.ts");
  for (const frame of [`${path}:7:3`, `async ${path}:7:3`, `async body (${path}:7:3)`, `${pathToFileURL(path)}:7:3`]) {
    const place = placeOf({ stack: `Error: no\n    at ${frame}` });
    t.deepEqual([place?.path, place?.line], [path, 7], frame);
  }
  t.end();
});
