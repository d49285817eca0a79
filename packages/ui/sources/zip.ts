import { buffer } from "node:stream/consumers";
import { fromBufferPromise, type Entry, type ZipFile } from "yauzl";
import { inMebibytes } from "../../platform/index.js";
import { MAX_UNPACKED_BYTES } from "../../protocol/index.js";
import { answerFromFiles, INDEX } from "./files.js";
import type { UiSource } from "./source.js";

const MAX_FILES = 100_000;
const UTF8_FLAG = 0x800;
const LISTED_NAMES = 5;

/** Serves a zip from memory. A file is unpacked when it is asked for, and never beyond the size that the zip states. */
export async function openZip(bytes: Uint8Array, builtFile: string, name: string): Promise<UiSource> {
  const unreadable = (error: Error): never => {
    throw new Error(`Cannot read ${name}: ${error.message.replace(/\.?$/, ".")}`);
  };
  const zip = await fromBufferPromise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).catch(unreadable);
  const files = await filesIn(zip).catch(unreadable);
  const root = rootOf([...files.keys()], name);
  const read = async (path: string): Promise<Uint8Array | null> => {
    const entry = files.get(root + path.normalize());
    return entry ? zip.openReadStreamPromise(entry).then(buffer).catch(unreadable) : null;
  };
  await read(INDEX);
  return {
    startPath: "/",
    builtFile,
    warning: root ? `The ${INDEX} of ${name} is inside ${root}, and a launcher looks for it at the top.` : undefined,
    answer: (request) => answerFromFiles(request, read),
  };
}

/** The zip reader itself refuses a name that is absolute or has ".." in it. */
async function filesIn(zip: ZipFile): Promise<Map<string, Entry>> {
  if (zip.entryCount > MAX_FILES) throw new Error(`it has ${zip.entryCount} files, and the limit is ${MAX_FILES}`);
  const files = new Map<string, Entry>();
  let totalBytes = 0;
  for await (const entry of zip.eachEntry()) {
    totalBytes += entry.uncompressedSize;
    if (totalBytes > MAX_UNPACKED_BYTES) {
      throw new Error(`it unpacks to more than the limit of ${inMebibytes(MAX_UNPACKED_BYTES)}`);
    }
    const path = pathOfEntry(entry);
    // macOS adds that folder to the zips that it makes.
    if (!path.endsWith("/") && !path.startsWith("__MACOSX/")) files.set(path, entry);
  }
  return files;
}

/** Many tools write names in UTF-8 without setting the flag that says so. */
function pathOfEntry({ fileName, fileNameRaw, generalPurposeBitFlag }: Entry): string {
  const asUtf8 = fileNameRaw.toString();
  const path = generalPurposeBitFlag & UTF8_FLAG || asUtf8.includes("\ufffd") ? fileName : asUtf8.replaceAll("\\", "/");
  return path.replace(/^\.\//, "").normalize();
}

/** Empty, or the one folder that holds everything, with its slash. */
function rootOf(paths: string[], name: string): string {
  if (paths.includes(INDEX)) return "";
  const top = [...new Set(paths.map((path) => path.replace(/\/.*/s, "/")))];
  if (top.length === 1 && paths.includes(top[0] + INDEX)) return top[0];
  const listed = top.slice(0, LISTED_NAMES).join(", ") + (top.length > LISTED_NAMES ? " and more" : "");
  throw new Error(
    `There is no ${INDEX} at the top of ${name}, which holds ${listed || "nothing"}. ` +
      "Zip the contents of the UI's built folder.",
  );
}
