import test from "tape";
import { chatroom, chatroomPath, dnaOf } from "../../../fixtures/chatroom/chatroom.js";
import { hashFromBytes } from "../../protocol/index.js";
import { runScenario } from "../../index.js";
import { formatReport, inspectBundle } from "./inspect.js";

test("a bundle's report has what a conductor finds in it", async (t) => {
  const { line, roles } = inspectBundle(chatroomPath);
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
  const text = formatReport({ ...inspectBundle(chatroomPath), name: "a\x1b[2J\nb" });
  t.equal(text.split("\n")[0], "a\\x1b[2J\\nb, for Holochain 0.6");
});
