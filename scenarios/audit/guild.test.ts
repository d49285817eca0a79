import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { audit } from "fermata-holochain/audit";
import test, { type Test } from "tape";
import { FROM_SOURCE } from "../../fixtures/node.js";
import { runWrittenTests } from "../../fixtures/written-tests.js";

function audited(t: Test, name: string, runs: number) {
  const output = mkdtempSync(join(tmpdir(), "audit-"));
  t.teardown(() => rmSync(output, { recursive: true }));
  return audit(new URL(`../../fixtures/typescript/${name}`, import.meta.url), { runs, output, workers: 1 });
}

test("the checks for which the market has no defect", async (t) => {
  const { findings, functions, notes } = await audited(t, "guild.ts", 12);
  t.deepEqual(
    findings.map(({ severity, id }) => `${severity} ${id}`),
    [
      "defect panic:guild/count_shifts",
      "defect panic:guild/post_commit",
      "defect race:guild/get_board",
      "defect race:guild/recv_remote_signal:create_task",
      "defect forgery:guild_integrity/closure:create",
      "defect forgery:guild_integrity/own:base",
      "defect forgery:guild_integrity/task:delete",
      "defect forgery:guild_integrity/task:title",
      "defect exposure:guild/get_passwords",
      "question race:guild/read_notice",
      "question race:guild/recv_remote_signal:post_bounty",
      "question conflict:guild/pin_task:close_task",
      "question order:guild/get_ruler",
      "question exposure:guild_integrity/diary:write_diary",
    ],
  );
  t.equal(findings[0].title, "count_shifts never ends when hours is 0.");
  t.ok(
    functions.some(({ name, wrote }) => name === "expire_bounty" && wrote > 0),
    "it lets time pass for a deadline",
  );
  t.deepEqual(notes, []);

  const [ids, files] = [findings.map(({ id }) => id), findings.map((finding) => finding.test)];
  t.deepEqual((await runWrittenTests(files, { nodeOptions: FROM_SOURCE })).failed, ids);
  const mended = await runWrittenTests(files, { nodeOptions: FROM_SOURCE, swap: ["guild.ts", "guild-mended.ts"] });
  t.deepEqual(mended.passed, ids);
});

test("none of them finds anything in the mended guild", async (t) => {
  const { findings, notes } = await audited(t, "guild-mended.ts", 6);
  t.deepEqual([findings, notes], [[], []]);
});

test("a delete on its way is no race, a long loop is no defect, and a delete that slips past its rule is allowed", async (t) => {
  const { findings, permissions } = await audited(t, "shelf.ts", 6);
  t.deepEqual(
    findings.filter(({ kind }) => kind !== "forgery").map(({ severity, title }) => `${severity}: ${title}`),
    ["question: browse does more work than one call may when times is 65535."],
  );
  const { author, others } = permissions.find(({ type, operation }) => type === "book" && operation === "delete")!;
  t.deepEqual([author.verdict, others.verdict], ["allowed", "allowed"]);
});
