/** The rules whose tests must notice any change. */
export const MUTATED = [
  "packages/conductor/validation/*.ts",
  "packages/conductor/dht/genuine.ts",
  "packages/conductor/chain/grants.ts",
  "packages/conductor/base/nonces.ts",
  "packages/conductor/api/zome-call.ts",
  "packages/conductor/cell/remote-requests.ts",
  "packages/protocol/actions.ts",
  "packages/protocol/crypto/signatures.ts",
  "packages/scenario/sync/decision.ts",
  "packages/scenario/waits/quiet.ts",
  "!**/*.test.ts",
];

/** Quick tests that need no backend. */
export const TESTS = [
  "packages/conductor/validation/",
  "packages/conductor/dht/genuine.test.ts",
  "packages/conductor/chain/grants.test.ts",
  "packages/conductor/base/nonces.test.ts",
  "packages/conductor/cell/authorisation.test.ts",
  "packages/protocol/actions.test.ts",
  "packages/protocol/crypto/signatures.test.ts",
  "packages/scenario/sync/decision.test.ts",
];

export const WORK_FOLDER = ".cache/mutate";
