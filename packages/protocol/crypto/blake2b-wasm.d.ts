declare module "@bitgo/blake2b-wasm" {
  export default class Blake2b {
    constructor(length: number, key: null, salt: null, personal: null, skipsChecks: true);
    update(input: Uint8Array): this;
    digest(): Uint8Array;
  }
}
