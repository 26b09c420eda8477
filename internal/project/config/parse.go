package config

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
)

// version is the version of the file's format.
const version = "1"

type parser struct {
	Reader
	xml             parse.XMLSupport
	root            string
	rules, profiles []string
	policyNames     []string
	ruleKeys        []*yaml.Node // checked last, since they may name a policy further down
}

// parseFile reads a settings file in the folder root, and reports all that is wrong in it.
func (finder *Finder) parseFile(name string, data []byte, root string) (*file, diag.List) {
	text, findings := source.Decode(name, data, nil, finder.xml.ToUTF8)
	if findings != nil {
		return nil, findings
	}
	p := &parser{Reader: Reader{file: text.File}, xml: finder.xml, root: root, rules: finder.rules, profiles: finder.profiles}
	f := &file{root: root}
	if top := p.document(); top != nil && p.checkVersion(top) {
		keys := p.settingsKeys(&f.base)
		keys["version"] = func(*yaml.Node) {}
		keys["ignore"] = func(n *yaml.Node) { f.ignore = p.patterns(n) }
		keys["files"] = func(n *yaml.Node) { f.files = p.patterns(n) }
		keys["bundles"] = func(n *yaml.Node) {
			f.base.Bundles, f.base.NothingJoined = p.bundles(n), n.Kind == yaml.SequenceNode && len(n.Content) == 0
		}
		keys["overrides"] = func(n *yaml.Node) {
			for _, item := range p.List(n) {
				f.overrides = append(f.overrides, p.override(item))
			}
		}
		p.Fields(top, keys)
	}
	if p.rules != nil {
		for _, key := range p.ruleKeys {
			p.OneOf(key, "rule", slices.Concat(p.rules, p.policyNames))
		}
	}
	return f, p.Findings(Rule)
}

// checkVersion is asked first, because a later format's keys would all be reported as unknown.
func (p *parser) checkVersion(top *yaml.Node) bool {
	for i := 0; top.Kind == yaml.MappingNode && i < len(top.Content); i += 2 {
		if value := top.Content[i+1]; top.Content[i].Value == "version" && value.Value != version {
			p.Errorf(value, "this sievexml reads only version %s of the settings; write that, or install a newer sievexml", version)
			return false
		}
	}
	return true
}

// settingsKeys returns the keys that both the whole file and an override take.
func (p *parser) settingsKeys(s *Settings) Keys {
	return Keys{
		"profile":      func(n *yaml.Node) { s.Profile = p.OneOf(n, "profile", p.profiles) },
		"capabilities": func(n *yaml.Node) { s.Capabilities = p.capabilities(n) },
		"rules": func(n *yaml.Node) {
			s.Levels = map[string]string{}
			p.Pairs(n, func(key, value *yaml.Node) {
				p.ruleKeys = append(p.ruleKeys, key)
				level := p.OneOf(value, "level", levels)
				s.Levels[key.Value] = level
				if level != "" && !allowsLevel(key.Value, level) {
					p.Errorf(key, `%s is always an error, since such a file cannot be checked; list the file under "ignore"`, key.Value)
				}
			})
		},
		"policies": func(n *yaml.Node) {
			for _, item := range p.List(n) {
				s.Policies = append(s.Policies, p.policy(item))
			}
		},
		"schemas": func(n *yaml.Node) {
			for _, item := range p.List(n) {
				s.Schemas = append(s.Schemas, p.schema(item))
			}
		},
		"include": func(n *yaml.Node) {
			p.Fields(n, Keys{
				"personal": func(n *yaml.Node) { s.Personal = p.folder(n) },
				"global":   func(n *yaml.Node) { s.Global = p.folder(n) },
			})
		},
	}
}

func (p *parser) override(n *yaml.Node) (o override) {
	keys := p.settingsKeys(&o.Settings)
	keys["paths"] = func(n *yaml.Node) {
		o.paths = p.patterns(n)
		if o.paths == nil {
			p.Errorf(n, "list the paths that this entry is for")
		}
	}
	p.Fields(n, keys, "paths")
	return o
}

// capabilities takes a list, or the one string that a server announces (RFC 5804 §1.7).
func (p *parser) capabilities(n *yaml.Node) []string {
	if isNull(n) {
		p.Errorf(n, "list the server's capabilities here, or write [] if it has none")
	}
	names := []string{}
	for _, item := range p.List(n) {
		names = append(names, spec.ParseCapabilities(p.Text(item))...)
	}
	return names
}

func (p *parser) patterns(n *yaml.Node) (all patterns) {
	for _, item := range p.List(n) {
		one, err := parsePattern(p.Text(item))
		if err := cmp.Or(p.patternMistake(item), err); err != nil {
			p.Errorf(item, "this pattern is wrong: %v", err)
		}
		all = append(all, one)
	}
	return all
}

// path reads a path, which is relative to the settings file.
func (p *parser) path(n *yaml.Node) string {
	path := p.Text(n)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(p.root, path)
}

func (p *parser) schema(n *yaml.Node) string {
	if p.Text(n) == "" {
		return ""
	}
	path := p.path(n)
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		p.Errorf(n, "there is no file %s; name each schema by its path from this file's folder", n.Value)
	}
	return path
}

func (p *parser) folder(n *yaml.Node) string {
	path := p.path(n)
	if !fileutil.IsFolder(path) {
		p.Errorf(n, "there is no folder %s", path)
	}
	return path
}

func (p *parser) policy(n *yaml.Node) parse.Policy {
	rule := parse.Policy{Severity: diag.Warning}
	var xpath *yaml.Node
	var prefixes []parse.Prefix
	p.Fields(n, Keys{
		"name":    func(n *yaml.Node) { rule.Name = p.policyName(n) },
		"message": func(n *yaml.Node) { rule.Message = strings.Join(strings.Fields(p.freeText(n)), " ") },
		"level":   func(n *yaml.Node) { rule.Severity = diag.Severity(p.OneOf(n, "level", levels)) },
		"xpath":   func(n *yaml.Node) { xpath = n },
		"namespaces": func(n *yaml.Node) {
			p.Pairs(n, func(key, value *yaml.Node) {
				prefixes = append(prefixes, parse.Prefix{Name: key.Value, URI: p.Text(value)})
			})
		},
	}, "name", "xpath", "message")
	if xpath != nil && p.freeText(xpath) != "" {
		var err error
		rule.Path, err = p.xml.CompileXPath(xpath.Value, prefixes...)
		if errors.Is(err, parse.ErrNoXML) {
			p.Errorf(xpath, "%v", err)
		} else if err != nil {
			p.Errorf(xpath, "this xpath is wrong: %v", err)
		}
	}
	return rule
}

// freeText is text for a value that may well hold "#12" or "#channel", where YAML would cut it short.
func (p *parser) freeText(n *yaml.Node) string {
	if comment := n.LineComment; n.Style == 0 && len(comment) > 1 && !strings.ContainsAny(comment[1:2], "# \t") {
		p.Errorf(n, `YAML ends this value at the "#"; put it in single quotes, or a space after the "#" of a comment`)
		return ""
	}
	return p.Text(n)
}

func (p *parser) policyName(n *yaml.Node) string {
	name := p.Text(n)
	if name != "" {
		if err := CheckPolicyName(name, p.rules, p.policyNames); err != nil {
			p.Errorf(n, "%v", err)
		}
	}
	p.policyNames = append(p.policyNames, name)
	return name
}
