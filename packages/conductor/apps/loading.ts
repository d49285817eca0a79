import type { Library } from "../base/environment.js";
import { holochainText, messageOf } from "../base/errors.js";
import { debugWorkflowError } from "../wording/error-debug.js";
import { AppError } from "./errors.js";
import type { OwnRole } from "./installed.js";

/** Holochain numbers a DNA's integrity zomes with one byte. */
const MAX_INTEGRITY_ZOMES = 256;

/** Holochain asks every role's integrity zomes for their types before any genesis, and installs nothing if that fails. */
export async function loadIntegrityZomes(library: Library, { dna }: OwnRole): Promise<void> {
  if (dna.integrity.length > MAX_INTEGRITY_ZOMES) {
    const debug = "RibosomeError(ZomeTypesError(ZomeIndexOverflow))";
    throw new AppError(debug, debug, `A DNA may have ${MAX_INTEGRITY_ZOMES} integrity zomes at most.`);
  }
  for (const { name, code } of dna.integrity.filter(({ code }) => !code.script)) {
    const zome = await library.load(code, dna.line);
    try {
      zome.named?.(name).checkTypes?.();
    } catch (error) {
      const text = holochainText(error);
      const debug = text.endsWith("IndexOverflow")
        ? `RibosomeError(ZomeTypesError(${text}))`
        : debugWorkflowError(text);
      throw new AppError(debug, text, `The integrity zome ${name} cannot be installed: ${messageOf(error)}`);
    }
  }
}
