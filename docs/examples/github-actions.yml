name: Test
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: rustup target add wasm32-unknown-unknown
      - run: cargo build --release --target wasm32-unknown-unknown
        env:
          RUSTFLAGS: --cfg getrandom_backend="custom"
      - run: npx fermata pack workdir
      - run: npx vitest run
        env:
          FERMATA_TRACE: ${{ github.workspace }}/fermata-traces
          FERMATA_TRACE_MODE: on-failure
      - if: failure()
        uses: actions/upload-artifact@v4
        with: { name: fermata-traces, path: fermata-traces }
