# book.yml tests the locked packages. This tests those that a user's `pip install` may give.
name: Versions

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  unlocked:
    name: ${{ matrix.target }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: newest, python: "3.x" }
          - { target: oldest, python: "3.11" }
    steps:
      - uses: actions/checkout@v7
        with:
          # Some tests compare with the released commits.
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
      - run: python -m pip install uv
      - run: make ${{ matrix.target }} NEWEST="$(which python)" OLDEST="$(which python)"
