# Add to .gitlab-ci.yml. Under Settings > CI/CD > Variables, set
# SIEVEXML_REPOSITORY to the git URL of your copy of sievexml.
filters:
  image: golang:1.26
  before_script:
    - git clone --depth 1 "$SIEVEXML_REPOSITORY" /tmp/sievexml
    - make -C /tmp/sievexml install
  script:
    # The reports come first, since the job stops at the first command that fails.
    - sievexml lint --format gitlab > code-quality.json || test $? = 1
    - sievexml test --format junit > junit.xml || test $? = 1
    - sievexml lint
    - sievexml fmt --diff .
    - sievexml test
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
      junit: junit.xml

# In a merge request, shows which mail goes somewhere else than on the target branch.
# The old checkout has the included scripts and parts of its own time.
compare-filters:
  image: golang:1.26
  before_script: !reference [filters, before_script]
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - git fetch --depth 1 origin "$CI_MERGE_REQUEST_DIFF_BASE_SHA"
    - git worktree add --detach /tmp/base "$CI_MERGE_REQUEST_DIFF_BASE_SHA"
    - sievexml diff --save moved /tmp/base/filters/main.sieve filters/main.sieve
  allow_failure:
    exit_codes: 1 # a difference is for the reviewer to judge
  artifacts:
    when: always
    paths: [moved]

# For the jobs below, set SIEVEXML_URL (sieve://USER@HOST) and SIEVEXML_PASSWORD as
# protected variables, the second also masked, and add a nightly pipeline schedule.
# They take the filters in the folder "filters", of which "main" is to be active.
.server:
  image: golang:1.26
  before_script: !reference [filters, before_script]
  resource_group: mail-server # one job at a time

# It stops unless the server has the filters of the commit before.
deploy-filters:
  extends: .server
  stage: deploy
  rules:
    - if: $SIEVEXML_URL && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE == "push"
  script:
    - git fetch --depth 1 origin "$CI_COMMIT_BEFORE_SHA"
    - git worktree add --detach /tmp/base "$CI_COMMIT_BEFORE_SHA"
    - XDG_STATE_HOME="$CI_PROJECT_DIR/state" sievexml server push --base /tmp/base --active main filters
  artifacts: # the scripts that were replaced
    when: always
    access: developer
    paths: [state/sievexml/saved]

# For the first deployment, and after one that has failed: look at the difference, and start this by hand.
overwrite-filters:
  extends: deploy-filters
  rules:
    - if: $SIEVEXML_URL && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE == "push"
      when: manual
      allow_failure: true # the pipeline does not wait for it
  script:
    - XDG_STATE_HOME="$CI_PROJECT_DIR/state" sievexml server push --overwrite --active main filters

filter-drift:
  extends: .server
  rules:
    - if: $SIEVEXML_URL && $CI_PIPELINE_SOURCE == "schedule"
  script:
    - sievexml server diff --active main filters
