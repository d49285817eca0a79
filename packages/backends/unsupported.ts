import type { BackendName } from "./backend.js";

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
