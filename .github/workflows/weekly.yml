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

  # This compiles the SDK, which takes about 8 GB: all that a private repository's runner has.
  parity:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache-dependency-path: "**/go.sum"
      - run: make parity check-bench

  live:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache-dependency-path: "**/go.sum"
      - name: make check-live
        env:
          DD_SITE: ${{ vars.DD_SITE || secrets.DD_SITE }}
          DD_API_KEY: ${{ secrets.DD_API_KEY }}
          DD_APP_KEY: ${{ secrets.DD_APP_KEY }}
          DD_BEARER_TOKEN: ${{ secrets.DD_BEARER_TOKEN }}
        # One key without the other is a mistake, so the check runs and names the missing one.
        run: |
          if [ -n "$DD_API_KEY$DD_APP_KEY$DD_BEARER_TOKEN" ]; then
            make check-live
          else
            echo "::notice::Skipped make check-live: the repository has neither the secrets DD_API_KEY and DD_APP_KEY nor DD_BEARER_TOKEN."
          fi
