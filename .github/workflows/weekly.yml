name: Weekly
on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  upstream:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache-dependency-path: "**/go.sum"
      - run: make check-upstream SDK=latest
      # This compiles the SDK, which takes about 8 GB.
      - if: ${{ !cancelled() }}
        run: make parity check-bench
