import type { BackendName } from "./backend.js";

/** Thrown when a scenario asks for something that its backend cannot do. */
export class UnsupportedError extends Error {
  override name = "UnsupportedError";

  /** `what` completes "cannot …". */
  constructor(backend: BackendName, what: string, instead: BackendName) {
    super(
      `The ${backend} backend cannot ${what}. ` +
        `Use the option { backend: "${instead}" }, or set FERMATA_BACKEND=${instead}.`,
    );
  }
}
