# Save as .github/workflows/filters.yml. Under Settings > Secrets and variables >
# Actions, set the variable SIEVEXML_REPOSITORY to the git URL of your copy of sievexml.
name: filters
on:
  push:
  pull_request:
  workflow_dispatch: # deploys even over a change that was made on the server
  schedule:
    - cron: "17 3 * * *" # for the job "drift"

permissions:
  contents: read
  security-events: write # only for code scanning
  actions: read # and that in a private repository

jobs:
  check:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install sievexml
        id: install
        env:
          SIEVEXML_REPOSITORY: ${{ vars.SIEVEXML_REPOSITORY }}
        run: |
          git clone --depth 1 "$SIEVEXML_REPOSITORY" "$RUNNER_TEMP/sievexml"
          make -C "$RUNNER_TEMP/sievexml" install PREFIX="$HOME/.local"
          echo "$HOME/.local/bin" >> "$GITHUB_PATH"
      - run: sievexml lint --format github
      - run: sievexml fmt --diff .
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
      - run: sievexml test --format github
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}

      # Remove the rest if the repository has no code scanning.
      - run: sievexml lint --format sarif > sievexml.sarif || test $? = 1
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        id: sarif
      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && steps.sarif.outcome == 'success' }}
        with:
          sarif_file: sievexml.sarif
          category: sievexml

  # For the jobs below, set the repository's variable SIEVEXML_URL (sieve://USER@HOST). Make an
  # environment "mail-server" that only the default branch may use, with the secret SIEVEXML_PASSWORD.
  # They take the filters in the folder "filters", of which "main" is to be active.
  deploy:
    if: >-
      vars.SIEVEXML_URL != '' && (github.event_name == 'push' || github.event_name == 'workflow_dispatch') &&
      github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    needs: check
    concurrency: mail-server # one push at a time
    runs-on: ubuntu-latest
    environment: mail-server
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install sievexml
        env:
          SIEVEXML_REPOSITORY: ${{ vars.SIEVEXML_REPOSITORY }}
        run: |
          git clone --depth 1 "$SIEVEXML_REPOSITORY" "$RUNNER_TEMP/sievexml"
          make -C "$RUNNER_TEMP/sievexml" install PREFIX="$HOME/.local"
          echo "$HOME/.local/bin" >> "$GITHUB_PATH"
      # A push stops unless the server has the filters of the commit before. For the first
      # deployment, and after one that has failed, look at the difference and run the workflow by hand.
      - run: |
          if [ "$GITHUB_EVENT_NAME" = workflow_dispatch ]; then
            sievexml server push --overwrite --active main filters
          else
            git fetch --depth 1 origin "$BEFORE"
            git worktree add --detach "$RUNNER_TEMP/base" "$BEFORE"
            sievexml server push --base "$RUNNER_TEMP/base" --active main filters
          fi
        env:
          BEFORE: ${{ github.event.before }}
          SIEVEXML_URL: ${{ vars.SIEVEXML_URL }}
          SIEVEXML_PASSWORD: ${{ secrets.SIEVEXML_PASSWORD }}
          XDG_STATE_HOME: ${{ runner.temp }}/state
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: replaced-scripts-${{ github.run_attempt }}
          path: ${{ runner.temp }}/state/sievexml/saved
          if-no-files-found: ignore

  drift:
    if: vars.SIEVEXML_URL != '' && github.event_name == 'schedule'
    runs-on: ubuntu-latest
    environment: mail-server
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install sievexml
        env:
          SIEVEXML_REPOSITORY: ${{ vars.SIEVEXML_REPOSITORY }}
        run: |
          git clone --depth 1 "$SIEVEXML_REPOSITORY" "$RUNNER_TEMP/sievexml"
          make -C "$RUNNER_TEMP/sievexml" install PREFIX="$HOME/.local"
          echo "$HOME/.local/bin" >> "$GITHUB_PATH"
      - run: sievexml server diff --active main filters
        env:
          SIEVEXML_URL: ${{ vars.SIEVEXML_URL }}
          SIEVEXML_PASSWORD: ${{ secrets.SIEVEXML_PASSWORD }}
