package helpgen

import (
	"fmt"
	"strings"
)

// bashTemplate needs nothing of the bash-completion package, and runs in bash 3.2.
// An empty COMPREPLY falls back on the shell's own completion of files.
const bashTemplate = `# bash completion for PROGRAM
_PROGRAM() {
    local command=PROGRAM word flags words files
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}
    # bash splits --flag=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD-2]}
    fi
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        case "$command $word" in
        COMMANDS) command="$command $word" ;;
        esac
    done
    case $command in
ARGUMENTS    esac
    case "$command $previous" in
VALUES    *) [[ $current != -* ]] || words=$flags files='' ;;
    esac
    # shellcheck disable=SC2207 # no word has a space
    COMPREPLY=($(compgen -W "$words" -- "$current"))
    [[ $files ]] || compopt +o default 2>/dev/null || :
}
complete -o default -F _PROGRAM PROGRAM
`

// Bash returns the program's completion for bash.
func (c *Command) Bash() string {
	var commands []string
	var arguments, values strings.Builder
	for _, sub := range c.all() {
		path := strings.Join(sub.path, " ")
		commands = append(commands, quote(path))
		var names []string
		for _, f := range sub.flags {
			names = append(names, f.names[0])
			for _, name := range f.names {
				if f.value != "" {
					fmt.Fprintf(&values, "    %s) %s ;;\n", quote(path+" "+name), bashCompletions(f.choices, f.takesFile))
				}
			}
		}
		words := append(sub.subcommandNames(), sub.words...)
		fmt.Fprintf(&arguments, "    %s) flags=%s %s ;;\n",
			quote(path), quote(strings.Join(names, " ")), bashCompletions(words, len(words) == 0))
	}
	return strings.NewReplacer(
		"PROGRAM", c.name(), "COMMANDS", strings.Join(commands[1:], " | "), "ARGUMENTS", arguments.String(), "VALUES", values.String(),
	).Replace(bashTemplate)
}

func bashCompletions(words []string, files bool) string {
	offer := "words=" + quote(strings.Join(words, " ")) + " files="
	if files {
		return offer + "yes"
	}
	return offer + "''"
}
