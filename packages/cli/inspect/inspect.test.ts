import { fileURLToPath } from "node:url";
import test from "tape";
import { chatroom, chatroomDnaPath, chatroomPath, dnaOf } from "../../../fixtures/chatroom/chatroom.js";
import { hashFromBytes } from "../../protocol/index.js";
import { runScenario } from "../../index.js";
import { formatReport } from "./inspect.js";
import { learnApp } from "./learned-app.js";
import { reportOf } from "./report.js";

const learned = await learnApp(chatroomPath);
const report = await reportOf(learned);

test("a bundle's report has what a conductor finds in it", async (t) => {
  const { line, roles } = report;
  t.equal(line, "0.6");
  t.ok(roles[0].coordinatorZomes[0].functions.includes("send_message"));
  t.deepEqual(
    roles[0].integrityZomes[0].entryTypes.filter((type) => type.visibility === "Private"),
    [{ name: "draft", visibility: "Private" }],
  );
  await runScenario(
    async (scenario) => {
      const info = await (await scenario.addConductor()).installApp(chatroom);
      t.equal(roles[0].dna.hash, hashFromBytes(dnaOf({ cells: [info.cell_info.chatroom[0].value] })));
    },
    true,
    { backend: "simulation" },
  );
});

test("names in a bundle cannot steer the terminal", async (t) => {
  const text = formatReport({ ...report, name: "a\x1b[2J\nb" }, learned.shapes);
  t.equal(text.split("\n")[0], "a\\x1b[2J\\nb, for Holochain 0.6");
});

test("functions are listed with their signatures, and entry types with their fields", async (t) => {
  const text = formatReport(report, learned.shapes);
  t.match(text, /^ {4}functions {5}add_member\(input: Membership\) -> \(\)$/m);
  t.match(text, /^ +get_room_messages\(input: ActionHash\) -> Vec<Listed>$/m);
  t.match(text, /^ +get_all_rooms\(\) -> Vec<ActionHash>$/m);
  t.match(text, /^ +draft: Note$/m);
  t.match(text, /^ {2}interface Edit {\n {4}original: ActionHash;\n {4}text: string;\n {2}}$/m);
});

test("the report has a JSON Schema for each input, result and entry type", async (t) => {
  const [{ coordinatorZomes, integrityZomes }] = report.roles;
  t.deepEqual(
    coordinatorZomes[0].signatures.find(({ name }) => name === "create_room"),
    {
      name: "create_room",
      input: { type: "string" },
      gaps: [],
      result: { title: "ActionHash", type: "string", pattern: "^(uhCkk)[A-Za-z0-9_-]{48}$" },
      rustResult: "ActionHash",
    },
  );
  t.deepEqual(integrityZomes[0].entrySchemas.room, {
    title: "Room",
    type: "object",
    properties: { name: { type: "string" } },
    required: ["name"],
  });
});

test("a DNA by itself, and a module of TypeScript zomes, are inspected too", async (t) => {
  const dna = await reportOf(await learnApp(chatroomDnaPath));
  t.deepEqual(dna.roles[0].coordinatorZomes, report.roles[0].coordinatorZomes);
  const posts = await learnApp(fileURLToPath(new URL("../../../scenarios/apps/matchmaking.ts", import.meta.url)));
  t.match(formatReport(await reportOf(posts), posts.shapes), /create_proposal\(input\??: \w+\) -> unknown/);
});
