import { pathCode, propertyKey, valueCode, type Path } from "../../shapes/index.js";
import type { Name } from "../model/story.js";
import type { Change, Forgery } from "../model/suspicion.js";
import { literalHash, objectCode, Script } from "./script.js";

/** What `forgeAction` is given. */
export function forgeryCode(script: Script, { operation, original, model, changes }: Forgery): string {
  if (operation === "delete") return `{ delete: ${script.record(original!)} }`;
  const source = script.record(model);
  const { zomeIndex, index } = model.type!;
  const keyCode = (name: Name, isText: boolean): string =>
    isText ? `asText(${script.name(name)}.agentPubKey)` : `${script.name(name)}.agentPubKey`;
  const parts = changes.map((change: Change): [Path, string] => [
    change.path,
    "value" in change ? valueCode(change.value, literalHash) : keyCode(change.keyOf, change.isText),
  ]);
  const entry = `entry: ${changedCode(`${source}.entry`, parts)}`;
  const fields =
    model.action === "CreateLink"
      ? [`link: ${changedCode(source, parts)}`, `zomeIndex: ${zomeIndex}`, `linkType: ${index}`]
      : original
        ? [`update: ${script.record(original)}`, entry]
        : [entry, `zomeIndex: ${zomeIndex}`, `entryIndex: ${index}`];
  return objectCode(fields, 56);
}

/** An expression for a copy of a value with some parts replaced. Of two for one path, the later counts. */
function changedCode(source: string, parts: [Path, string][]): string {
  const whole = parts.findLast(([path]) => path.length === 0);
  if (whole || parts.length === 0) return whole?.[1] ?? source;
  const steps = [...new Set(parts.map(([[step]]) => step))];
  const innerOf = (step: string | number): string =>
    changedCode(
      source + pathCode([step]),
      parts.flatMap(([[first, ...rest], code]): [Path, string][] => (first === step ? [[rest, code]] : [])),
    );
  if (typeof steps[0] === "number") return source + steps.map((step) => `.with(${step}, ${innerOf(step)})`).join("");
  return `{ ...${source}, ${steps.map((step) => `${propertyKey(String(step))}: ${innerOf(step)}`).join(", ")} }`;
}
