package helpgen

import (
	"fmt"
	"strings"
)

// Zsh returns the program's completion for zsh, as a file for its fpath.
func (c *Command) Zsh() string {
	var out strings.Builder
	fmt.Fprintf(&out, "#compdef %s\n", c.name())
	for _, sub := range c.all() {
		fmt.Fprintf(&out, "\n%s() {\n", sub.zshFunction())
		specs := sub.zshFlags()
		switch {
		case len(sub.below) > 0:
			var entries []string
			for _, below := range sub.below {
				entries = append(entries, quote(below.name()+":"+below.usage))
			}
			fmt.Fprintf(&out,
				"    local context state state_descr line\n    local -A opt_args\n    local -a choices=(\n        %s\n    )\n",
				strings.Join(entries, "\n        "))
			specs = append(specs, "'1: :->command'", "'*:: :->rest'")
		case len(sub.words) > 0:
			specs = append(specs, quote("*:name:("+strings.Join(sub.words, " ")+")"))
		default:
			specs = append(specs, "'*:path:_files'")
		}
		fmt.Fprintf(&out, "    _arguments -S \\\n        %s && return\n", strings.Join(specs, " \\\n        "))
		if len(sub.below) > 0 {
			fmt.Fprintf(&out, "    case $state in\n    command) _describe command choices ;;\n"+
				"    rest) (( $+functions[%[1]s_$words[1]] )) && %[1]s_$words[1] ;;\n    esac\n", sub.zshFunction())
		}
		out.WriteString("}\n")
	}
	fmt.Fprintf(&out, "\n%s \"$@\"\n", c.zshFunction())
	return out.String()
}

func (c *Command) zshFunction() string { return "_" + strings.Join(c.path, "_") }

// zshFlags returns the flags as _arguments takes them (zshcompsys(1)).
func (c *Command) zshFlags() (specs []string) {
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	for _, f := range c.flags {
		rest := "[" + escape(f.usage) + "]"
		if f.value != "" {
			action := " "
			if f.takesFile {
				action = "_files"
			} else if f.choices != nil {
				action = "(" + strings.Join(f.choices, " ") + ")"
			}
			rest = "=" + rest + ":" + escape(f.value) + ":" + action
		}
		for _, name := range f.names {
			specs = append(specs, quote("*"+name+rest)) // any flag may be repeated
		}
	}
	return specs
}
