package importer

import (
	"errors"
	"slices"
	"sort"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// write returns a set as a script that the server takes, and that lint has nothing to say about.
func write(set *rule.Set, server *spec.Server) ([]byte, error) {
	script := &sieve.Script{Block: sieve.Block{Commands: set.Commands, Last: set.Last}}
	if protectDollars(&script.Block) {
		dollar := rule.Command("set", rule.Strings("dollar"), rule.Strings("$"))
		dollar.Comments = []sieve.Comment{rule.Comment("This keeps a dollar sign in a key or a name from starting a variable.")}
		dollar.Comments[0].BlankBefore = true
		script.Commands = slices.Insert(script.Commands, 0, dollar)
	}
	if err := addRequire(script); err != nil {
		return nil, err
	}
	text := sieve.Print(script)
	annotated, err := annotateMistakes(script, text, set, server)
	if annotated {
		text = sieve.Print(script)
	}
	return text, err
}

// protectDollars keeps "${" in the user's text from being expanded, and reports whether there was any. Even a script without variables
// needs this, as Fastmail embeds it in a script with them. It skips set and string, which the importer generates.
func protectDollars(block *sieve.Block) bool {
	var protect func(args []sieve.Arg)
	done := map[*sieve.Arg]bool{} // the branches of one rule share their parts
	protect = func(args []sieve.Arg) {
		for i := range args {
			protect(args[i].Items)
			if strings.Contains(args[i].Value, "${") && !done[&args[i]] {
				args[i].Value, done[&args[i]] = strings.ReplaceAll(args[i].Value, "${", "${dollar}{"), true
			}
		}
	}
	block.WalkCalls(func(_ *sieve.Command, call *sieve.Call) {
		if call.Name != "set" && call.Name != "string" {
			protect(call.Args)
		}
	})
	return len(done) > 0
}

func addRequire(script *sieve.Script) error {
	file := source.FromText("", string(sieve.Print(sample(script))))
	parsed, findings := sieve.Parse(file.Name, file.Text)
	if findings != nil {
		return errors.New(findings[0].Message)
	}
	anyServer, err := spec.NewServer("", nil)
	if err != nil {
		return err
	}
	if missing := slices.Sorted(slices.Values(sema.Check(file, parsed, anyServer).Missing)); len(missing) > 0 {
		script.Commands = slices.Insert(script.Commands, 0, rule.Command("require", rule.Strings(missing...)))
	}
	return nil
}

// sample returns a short script that needs the same extensions as the whole: the first command to use each name, and each tag of a name.
// That is enough because the importer writes only one comparator.
func sample(script *sieve.Script) *sieve.Script {
	type use struct{ name, tag string }
	seen, few := map[use]bool{}, &sieve.Script{}
	for i, command := range script.Commands {
		before := len(seen)
		(&sieve.Block{Commands: script.Commands[i : i+1]}).WalkCalls(func(_ *sieve.Command, call *sieve.Call) {
			seen[use{call.Name, ""}] = true
			for _, arg := range call.Args {
				if arg.Kind == sieve.Tag {
					seen[use{call.Name, arg.Value}] = true
				}
			}
		})
		switch {
		case len(seen) == before:
		case command.Name == "elsif" || command.Name == "else":
			few.Commands = append(few.Commands, script.Commands[i-1], command)
		default:
			few.Commands = append(few.Commands, command)
		}
	}
	return few
}

// annotateMistakes lints the script's text. It adds each finding as a remark to the imported rule, and silences it with a directive comment
// above the command. Fixing it instead would change what the filter does.
func annotateMistakes(script *sieve.Script, text []byte, set *rule.Set, server *spec.Server) (annotated bool, err error) {
	options := linter.Options{Profile: server.Name}
	if server.HasCapabilityList() {
		options.Capabilities = server.Offered()
	}
	lint, err := linter.New(options)
	if err != nil {
		return false, err
	}
	file := source.FromText("", string(text))
	result, err := lint.Check(file)
	if err != nil || len(result.Findings) == 0 {
		return false, err
	}
	parsed, _ := sieve.Parse(file.Name, file.Text)
	for _, finding := range result.Findings {
		if finding.Severity == diag.Error {
			return false, errors.New(finding.Message)
		}
		offset := file.Offset(finding.Line, finding.Column)
		command := script.Commands[sort.Search(len(parsed.Commands)-1, func(i int) bool { return parsed.Commands[i].End > offset })]
		directive := rule.Comment("sievexml: disable " + finding.Rule + " -- as in the original")
		if slices.Contains(command.Comments, directive) {
			continue
		}
		command.Comments = append(command.Comments, directive)
		if origin := set.Origins[command]; origin != nil {
			origin.Remarks = append(origin.Remarks, rule.Remark{Span: origin.Span, Kind: rule.Inherited,
				Text: "this rule may not do what was meant; in its translation, lint finds " +
					finding.Rule + " (see \"sievexml explain " + finding.Rule + "\")"})
		}
	}
	return true, nil
}
