import { ZomeError } from "../../ribosome/index.js";

/** A failure in Holochain's own words, with any help of ours on the lines after them. */
export class ConductorError extends Error {
  override name = "ConductorError";

  constructor(
    readonly text: string,
    help?: string,
  ) {
    super(help ? `${text}\n${help}` : text);
  }
}

export class GenesisError extends ConductorError {
  override name = "GenesisError";

  constructor(readonly reason: string) {
    super(`The genesis self-check failed. App cannot be installed. Reason: ${reason}`);
  }
}

/** An error's message without our help, for a zome or a peer that would get only Holochain's. */
export function holochainText(error: unknown): string {
  if (error instanceof ConductorError) return error.text;
  if (error instanceof ZomeError) return error.message.split("\n", 1)[0];
  return messageOf(error);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
