import type { HostScript } from "./host-script.js";

export const WANTS_SCRIPT = "fermata-wants-script";
export const IS_READY = "fermata-is-ready";

/**
 * A program for `node -e` that runs the host's script, from the cache or else from its standard input. It holds no
 * character that sh, csh, fish or cmd would heed between double quotes, and no syntax that an old Node would refuse.
 */
export function bootstrap({ digest, bytes }: HostScript): string {
  return `
    const fs = require('fs'), os = require('os'), join = require('path').join, input = process.stdin, chunks = [];
    if (parseInt(process.versions.node) < 20) {
      console.error('It has Node ' + process.version + ', and Fermata needs 20 or later.');
      process.exit(1);
    }
    const isWhole = (code) => require('crypto').createHash('sha256').update(code).digest('hex') === '${digest}';
    const run = (code) => {
      let folder;
      try {
        folder = fs.mkdtempSync(join(os.tmpdir(), 'fermata-host-'));
        fs.writeFileSync(join(folder, 'host.cjs'), code);
      } catch (error) {
        if (folder) fs.rmSync(folder, { recursive: true });
        console.error('It cannot write to ' + os.tmpdir() + ': ' + error.message + '. Make room, or set TMPDIR there.');
        process.exit(1);
      }
      require(join(folder, 'host.cjs'));
      process.stdout.write('${IS_READY}' + os.EOL);
    };
    let cached = '', size = 0;
    try {
      cached = fs.readFileSync(join(process.env.XDG_CACHE_HOME || join(os.homedir(), '.cache'), 'fermata-host', '${digest}'));
    } catch (error) {}
    if (isWhole(cached)) run(cached);
    else {
      input.on('data', function take(chunk) {
        chunks.push(chunk);
        if ((size += chunk.length) < ${bytes.length}) return;
        input.off('data', take);
        if (isWhole(Buffer.concat(chunks))) return run(Buffer.concat(chunks));
        console.error('The worker was damaged on its way.');
        process.exit(1);
      });
      console.log('${WANTS_SCRIPT}');
    }`
    .replace(/\s+/g, " ")
    .trim();
}
