name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make setup
      # GitHub sets CI, so without a browser those tests fail. They take the runner's if it has one.
      - name: Install Chromium and fonts
        run: |
          .venv/bin/playwright install --with-deps chromium
          sudo apt-get install --yes fonts-dejavu-core
      - run: make lint
      - run: make docs
      - run: make test
