import { isSamePoint, type Point } from "../../scenario/index.js";
import { type Deviation, type End, kindsOf, type MessageDeparture, START } from "../model/deviation.js";

/** Statements for the start of a scenario that make these deviations with the ordinary faults. */
export function codeOf(deviations: readonly Deviation[]): string {
  return deviations.map((deviation) => linesOf(deviation).join("\n")).join("\n");
}

function linesOf(deviation: Deviation): string[] {
  const body = actionOf(deviation);
  if (isSamePoint(deviation.at, START)) return body;
  const isAsync = body.some((line) => line.includes("await "));
  return [`${cue(deviation.at)}, ${isAsync ? "async " : ""}() => {`, ...body.map((line) => `  ${line}`), "});"];
}

function actionOf(deviation: Deviation): string[] {
  const lasting = (name: string, begin: string, verb: string): string[] =>
    deviation.until ? [`const ${name} = ${begin};`, ending(deviation.until, `${name}.${verb}()`)] : [`${begin};`];
  switch (deviation.type) {
    case "chance": {
      const { chance, answer, node, nth } = deviation;
      const options = node === undefined ? "" : `, { player: ${quoted(node)}${nth ? `, nth: ${nth}` : ""} }`;
      return [`scenario.rig(${quoted(chance)}, ${quoted(answer)}${options});`];
    }
    case "late":
      return [`await scenario.clock.sleep(${deviation.delayMs});`];
    case "crash":
      return ["crash", "startUp"].map((verb) => `await scenario.conductor(${quoted(deviation.node)}).${verb}();`);
    case "partition":
      return lasting("split", `scenario.network.partition(${quoted(deviation.node)})`, "heal");
    case "pause":
      return lasting(
        "paused",
        `await scenario.conductor(${quoted(deviation.node)}).pause(${quoted(deviation.stage)})`,
        "resume",
      );
    default: {
      const [name, verb] = deviation.type === "hold" ? ["held", "release"] : ["loss", "heal"];
      const counter = deviation.nth ? ["let seen = 0;"] : [];
      return [...counter, ...lasting(name, `scenario.network.${deviation.type}(${filterOf(deviation)})`, verb)];
    }
  }
}

function filterOf(departure: MessageDeparture): string {
  const { from, to, opType, seqs, nth } = departure;
  const fields = Object.entries({ from, to, kind: kindsOf(departure), opType }).flatMap(([key, value]) =>
    value ? [`${key}: ${Array.isArray(value) ? `[${value.map(quoted).join(", ")}]` : quoted(value as string)}`] : [],
  );
  if (nth) fields.push(`where: () => ++seen === ${nth}`);
  if (seqs) {
    const [first, last] = seqs;
    const test =
      first === last ? `op?.seq === ${first}` : `op?.seq !== undefined && op.seq >= ${first} && op.seq <= ${last}`;
    fields.push(`where: ({ op }) => ${test}`);
  }
  return `{ ${fields.join(", ")} }`;
}

function ending(until: End, action: string): string {
  return `${cue(until)}, () => ${action}${until.delayMs === undefined ? "" : `, { delayMs: ${until.delayMs} }`});`;
}

function cue({ when, moment }: Point): string {
  return `scenario.${when}(${quoted(moment)}`;
}

function quoted(text: string): string {
  return JSON.stringify(text);
}
