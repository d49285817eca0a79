import type { Library } from "../base/environment.js";
import { holochainText, messageOf } from "../base/errors.js";
import { debugWorkflowError } from "../wording/error-debug.js";
import { AppError } from "./errors.js";
import type { OwnRole } from "./installed.js";

/** Holochain numbers a DNA's integrity zomes with one byte, and counts a zome's types with one. */
const [MAX_INTEGRITY_ZOMES, MAX_TYPES] = [256, 255];

/** Holochain asks every role's integrity zomes for their types before any genesis, and installs nothing if that fails. */
export async function loadIntegrityZomes(library: Library, { dna }: OwnRole): Promise<void> {
  if (dna.integrity.length > MAX_INTEGRITY_ZOMES)
    throw overflow("Zome", `A DNA may have ${MAX_INTEGRITY_ZOMES} integrity zomes at most.`);
  for (const { name, code } of dna.integrity.filter(({ code }) => !code.script)) {
    const loaded = await library.load(code, dna.line);
    const zome = loaded.named?.(name) ?? loaded;
    const counts = asked(name, () => ({ Entry: zome.entryTypeCount ?? 0, Link: zome.linkTypeCount }));
    for (const [kind, count] of Object.entries(counts)) {
      if (count < 0 || count > MAX_TYPES)
        throw overflow(`${kind}Type`, `Zome ${name} has more than ${MAX_TYPES} types of one kind.`);
    }
    asked(
      name,
      () => zome.entryDefs,
      (debug) => `EntryDefStoreError(${debug.replace(/^RibosomeError/, "DnaError")})`,
    );
  }
}

function asked<Answer>(zome: string, ask: () => Answer, wrap = (debug: string): string => debug): Answer {
  try {
    return ask();
  } catch (error) {
    const text = holochainText(error);
    throw new AppError(
      wrap(debugWorkflowError(text)),
      text,
      `The integrity zome ${zome} cannot be installed: ${messageOf(error)}`,
    );
  }
}

function overflow(what: string, help: string): AppError {
  return new AppError(`RibosomeError(ZomeTypesError(${what}IndexOverflow))`, help, help);
}
