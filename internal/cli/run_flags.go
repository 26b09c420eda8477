package cli

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/interp"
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
func clockFrom(c *cli.Context) clock {
	switch values := c.Generic("time").(*settingFlag).repeatedFlag; {
	case len(values) == 0:
		return clockNow
	case values[len(values)-1] == timeReceived:
		return clockReceived
	}
	return clockGiven
}
