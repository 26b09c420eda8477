package mockserver

import (
	"fmt"
	"maps"
	"mime"
	"slices"
	"strconv"
	"strings"
)

// The server reports an error or a warning on a script line that contains one of these words anywhere.
const (
	RefuseWord = "SERVER-REFUSES"
	WarnWord   = "SERVER-WARNS"
)

// Cyrus's limits, which are lower than Dovecot's.
const (
	cyrusScripts = 5
	cyrusSize    = 32 << 10
)

func (s *Server) answerOnScripts(command string, args []string) string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch command {
	case "LISTSCRIPTS":
		return s.list()
	case "CHECKSCRIPT":
		if s.options.Old {
			return `NO "Unknown command."`
		}
		return s.check(args[0])
	case "HAVESPACE":
		return s.haveSpace(must(strconv.Atoi(args[1])))
	case "PUTSCRIPT":
		return s.put(s.storedName(args[0]), args[1])
	}
	name := s.storedName(args[0])
	text, exists := s.scripts[name]
	switch {
	case command == "SETACTIVE" && (exists || name == ""):
		s.active = name
	case !exists:
		return `NO (NONEXISTENT) "No such script."`
	case command == "GETSCRIPT":
		return Literal(text) + "\r\nOK"
	case name == s.active:
		return `NO (ACTIVE) "The script is active."`
	default:
		delete(s.scripts, name)
	}
	return "OK"
}

func (s *Server) storedName(name string) string {
	for stored := range s.scripts {
		if s.options.Stalwart && strings.EqualFold(stored, strings.TrimSpace(name)) {
			return stored
		}
	}
	return name
}

func (s *Server) list() string {
	var reply strings.Builder
	for _, name := range slices.Sorted(maps.Keys(s.scripts)) {
		if s.options.Cyrus {
			reply.WriteString(`"` + name + `"`)
		} else {
			reply.WriteString(Literal(name))
		}
		if name == s.active {
			reply.WriteString(" ACTIVE")
		}
		reply.WriteString("\r\n")
	}
	return reply.String() + "OK"
}

func (s *Server) check(text string) string {
	if s.options.Cyrus && len(text) > cyrusSize {
		return `NO "Expected script content as second parameter"`
	}
	reply := "OK"
	for at, line := range strings.Split(text, "\n") {
		switch {
		case strings.Contains(line, RefuseWord), strings.HasPrefix(line, "\ufeff"):
			return "NO " + Literal(fmt.Sprintf("line %d: error: not on this server.\r\nerror: validation failed.\r\n", at+1))
		case strings.Contains(line, WarnWord):
			reply = "OK (WARNINGS) " + Literal(fmt.Sprintf("line %d: warning: think again.\r\n", at+1))
		}
	}
	return reply
}

func (s *Server) haveSpace(size int) string {
	switch {
	case s.options.Cyrus && size > cyrusSize:
		return `NO (QUOTA/MAXSIZE) "Max script size is 32768 bytes"`
	case s.options.Cyrus && len(s.scripts) >= cyrusScripts: // even if the script is to replace one
		return `NO (QUOTA/MAXSCRIPTS) "You are only allowed 5 scripts on this server"`
	}
	return "OK"
}

func (s *Server) put(name, text string) string {
	reply := s.check(text)
	if space := s.haveSpace(len(text)); space != "OK" {
		reply = space
	}
	if strings.HasPrefix(reply, "NO") {
		return reply
	}
	if encoded := mime.QEncoding.Encode("UTF-8", name); s.options.Cyrus && encoded != name {
		if _, exists := s.scripts[encoded]; exists {
			encoded += " again" // Cyrus lists the name twice
		}
		name = encoded
	}
	s.scripts[name] = text
	return reply
}
