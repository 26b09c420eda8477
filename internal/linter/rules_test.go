package linter

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestEveryReportedRuleIsKnown reads the source of the packages whose findings lint passes
// on. A rule name there is a constant called ruleX, or a literal given for a parameter called rule.
func TestEveryReportedRuleIsKnown(t *testing.T) {
	onlyInConversions := []string{"not-representable", "structured-comment", "mail-ignored", "mail-must-understand"}
	var nodes []ast.Node
	for _, folder := range []string{
		"internal/linter", "sieve", "internal/text/textpos", "internal/text/source", "internal/lang/sema", "internal/xml/xmlsupport",
		"internal/parse", "internal/xml/xmldoc", "internal/xml/xmlform", "internal/xml/xmlvalid", "internal/xml/emailxml",
	} {
		paths, _ := filepath.Glob(filepath.Join("../..", folder, "*.go"))
		if paths == nil {
			t.Fatalf("there is no package %s", folder)
		}
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			nodes = slices.AppendSeq(nodes, ast.Preorder(file))
		}
	}
	found := map[string]bool{}
	for _, value := range ruleArguments(nodes) {
		if literal, ok := value.(*ast.BasicLit); ok {
			// Functions of one name differ in their parameters, so some of these are messages.
			if name, _ := strconv.Unquote(literal.Value); name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") == "" {
				found[name] = true
			}
		}
	}
	for name := range found {
		if !slices.Contains(RuleNames(), name) && !slices.Contains(onlyInConversions, name) {
			t.Errorf("lint can report %q, which Rules lacks", name)
		}
	}
	for _, name := range []string{"syntax", "no-namespace", "missing-require", "mail-guess"} {
		if !found[name] {
			t.Errorf("the search of the source misses %q", name)
		}
	}
}

func ruleArguments(nodes []ast.Node) (values []ast.Expr) {
	positions := map[string][]int{} // of the parameter, by function name
	for _, node := range nodes {
		if function, ok := node.(*ast.FuncDecl); ok {
			var names []*ast.Ident
			for _, field := range function.Type.Params.List {
				names = append(names, field.Names...)
			}
			if at := slices.IndexFunc(names, func(name *ast.Ident) bool { return name.Name == "rule" }); at >= 0 {
				positions[function.Name.Name] = append(positions[function.Name.Name], at)
			}
		}
	}
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.ValueSpec:
			if strings.HasPrefix(node.Names[0].Name, "rule") {
				values = append(values, node.Values...)
			}
		case *ast.CallExpr:
			name, _ := node.Fun.(*ast.Ident)
			if method, ok := node.Fun.(*ast.SelectorExpr); ok {
				name = method.Sel
			}
			for _, at := range positions[name.String()] {
				if at < len(node.Args) {
					values = append(values, node.Args[at])
				}
			}
		}
	}
	return values
}
