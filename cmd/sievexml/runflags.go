package main

import (
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/dryrun"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// A settingFlag holds the values that a setting was given.
type settingFlag struct {
	repeatedFlag
	interp.Setting
}

func (f *settingFlag) Set(value string) error { return f.repeatedFlag.Set(value) }

// timeReceived is the value of --time that stands for each message's own.
const timeReceived = "received"

func settingFlags() (flags []cli.Flag) {
	for _, setting := range interp.AllSettings() {
		if setting.Shape != interp.One {
			setting.Usage += " (repeatable)"
		}
		if setting.Name == "time" {
			setting.Usage += `, or "` + timeReceived + `" for each message's own`
		}
		flags = append(flags, &cli.GenericFlag{Name: setting.Name, Usage: setting.Usage, Value: &settingFlag{Setting: setting}})
	}
	return flags
}

func settingsFrom(c *cli.Context) (*interp.Settings, error) {
	settings := &interp.Settings{Time: time.Now()}
	for _, setting := range interp.AllSettings() {
		for _, text := range c.Generic(setting.Name).(*settingFlag).repeatedFlag {
			if setting.Name == "time" && text == timeReceived {
				continue
			}
			err := settings.SetFlag(setting.Name, text)
			if err != nil {
				return nil, usageError(c, "--%s: %v", setting.Name, err)
			}
		}
	}
	return settings, nil
}

// clockFrom returns which time --time gives the messages.
func clockFrom(c *cli.Context) dryrun.Clock {
	switch values := c.Generic("time").(*settingFlag).repeatedFlag; {
	case len(values) == 0:
		return dryrun.Now
	case values[len(values)-1] == timeReceived:
		return dryrun.Received
	}
	return dryrun.Given
}

// serverFlags are those that say how filters are loaded.
func serverFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "profile", Usage: "run as the server `NAME`: " + strings.Join(spec.Profiles(), ", ")},
		&cli.StringFlag{Name: "capabilities", Usage: "allow just the extensions in `LIST`, as in a server's SIEVE line"},
		encodingFlag(),
	}
}

func newRepository(c *cli.Context) (r load.Repository, err error) {
	r = load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, spec.Profiles()), Profile: c.String("profile")}
	if c.IsSet("capabilities") {
		r.Capabilities = spec.ParseCapabilities(c.String("capabilities"))
	}
	_, err = spec.NewServer(r.Profile, nil)
	if err == nil {
		r.Encoding, err = fallbackEncoding(c)
	}
	return r, err
}
