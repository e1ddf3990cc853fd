# Copy to .github/workflows/ in a checkout of borrowfuzz. The run fails when there is a new finding.
name: borrowfuzz nightly
on:
  schedule:
    - cron: "30 0 * * *"
  workflow_dispatch:
permissions:
  contents: read
concurrency: borrowfuzz-nightly

jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable nightly --profile minimal
      - run: cargo +stable install --locked --path cli
      - run: |
          borrowfuzz toolchain add rustup:stable
          borrowfuzz toolchain add rustup:nightly
      - run: >-
          borrowfuzz run --config deploy/nightly.toml --time 2h --seed ${{ github.run_id }}
          --compiler docker:rustup-stable
          --compiler docker:rustup-nightly,borrowck=nll
          --compiler docker:rustup-nightly,borrowck=polonius
          --shard ${{ matrix.shard }}/4 --db shard-${{ matrix.shard }}.db
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shard-*.db*
          overwrite: true

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal
      - run: cargo +stable install --locked --path cli
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      # Earlier nights' findings, without which everything would be new.
      - uses: actions/cache/restore@v4
        with:
          path: borrowfuzz.db
          key: borrowfuzz-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: borrowfuzz-
      - run: borrowfuzz merge shard-*.db --fail-on new
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: borrowfuzz.db
          key: borrowfuzz-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: findings
          path: borrowfuzz.db
          overwrite: true
