version: "2"
run:
  build-tags: [conformance]
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, unconvert, unparam, usestdlibvars]
  settings:
    misspell:
      mode: restricted # tests and messages misspell on purpose
    # The direction of imports that docs/code.md describes. Each rule keeps one layer out of those below it.
    depguard:
      rules:
        text:
          files: ["**/internal/{limits,fileutil,slab}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/text, desc: &below a lower layer must not import this one}
            - {pkg: github.com/sievexml/sievexml/diag, desc: *below}
        mail:
          files: ["**/internal/{limits,fileutil,slab,text}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/mail, desc: *below}
        lang:
          files: ["**/internal/{limits,fileutil,slab,text,mail}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/lang, desc: *below}
            - {pkg: github.com/sievexml/sievexml/sieve$, desc: *below}
        interp:
          files: ["**/internal/{limits,fileutil,slab,text,mail,lang}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/interp, desc: *below}
        project:
          files: ["**/internal/{limits,fileutil,slab,text,mail,lang,interp,solver}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/parse, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/project, desc: *below}
        solver:
          files: ["**/internal/{limits,fileutil,slab,text,mail,lang,interp,parse,project,xml,rewrite}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/solver, desc: *below}
        features:
          files: ["**/internal/{limits,fileutil,slab,text,mail,lang,interp,solver,parse,project,xml,rewrite}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/formatter, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/linter, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/importer, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/sievetest, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/report, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/managesieve, desc: *below}
            - {pkg: github.com/sievexml/sievexml/internal/deploy, desc: *below}
        rewrite:
          files: ["**/internal/{xml}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/rewrite, desc: *below}
        lsp:
          files: ["**/internal/**", "!**/internal/{lsp,cli,bench}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/lsp, desc: *below}
        cli:
          files: ["**/internal/**", "!**/internal/cli/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/cli, desc: *below}
            - {pkg: github.com/sievexml/sievexml/convert, desc: *below}
            - {pkg: github.com/sievexml/sievexml/validate, desc: *below}
            - {pkg: github.com/sievexml/sievexml/lint$, desc: *below}
            - {pkg: github.com/sievexml/sievexml/run, desc: *below}
            - {pkg: github.com/sievexml/sievexml/email, desc: *below}
        core:
          files: ["**/internal/**", "**/{sieve,diag,lint,run}/*.go", "!**/xml_cgo.go", "!**/internal/{xml,rewrite,importer/gmail,managesieve,deploy,lsp,cli,bench}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/xml/, desc: &pure the core needs no libxml2 and no network}
            - {pkg: github.com/sievexml/sievexml/internal/rewrite, desc: *pure}
            - {pkg: github.com/sievexml/sievexml/internal/importer/gmail, desc: *pure}
            - {pkg: github.com/sievexml/sievexml/internal/managesieve, desc: *pure}
            - {pkg: github.com/sievexml/sievexml/internal/deploy, desc: *pure}
        for-tests:
          files: ["!**/internal/{bench,testgen}/**", "!$test"]
          deny:
            - {pkg: github.com/sievexml/sievexml/internal/testgen, desc: &tests only tests and benchmarks import it}
            - {pkg: github.com/sievexml/sievexml/internal/bench, desc: *tests}
            - {pkg: github.com/sievexml/sievexml/internal/lsp/lsptest, desc: *tests}
            - {pkg: github.com/sievexml/sievexml/internal/importer/importtest, desc: *tests}
            - {pkg: github.com/sievexml/sievexml/internal/managesieve/mockserver, desc: *tests}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
