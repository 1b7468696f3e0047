name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-24.04
    # Debian has Chromium as an ordinary package, and Ubuntu only as a snap.
    container:
      image: node:20-bookworm
      # The tests of signals leave orphans, which an init process has to reap.
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user than the container's, and the tests ask Git for its files.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      # The npm that comes with Node 20 cannot install Vite 8.
      - run: npm install --global npm@11
      - uses: actions/cache@v4
        with:
          path: ~/.cache/ts-timed-e2e
          key: e2e-${{ hashFiles('e2e/projects/**', 'e2e/support/install-nodes.ts') }}
      - run: .ci/run
