// Loaded into each worker of the soak. When asked, it says what the process holds.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");

function holdings() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  const open = process.getActiveResourcesInfo().filter((kind) => /^(TCP|Timeout)/.test(kind));
  return { bytes: heapUsed + external, open };
}

const question = process.env.SOAK_CENSUS;
let answered = "";
if (question) {
  setInterval(() => {
    const round = existsSync(question) ? readFileSync(question, "utf8") : "";
    if (round === "" || round === answered) return;
    answered = round;
    const answer = `${question}-${round}-${process.pid}`;
    writeFileSync(`${answer}.draft`, JSON.stringify(holdings()));
    renameSync(`${answer}.draft`, answer);
  }, 200).unref();
}

module.exports = { holdings };
