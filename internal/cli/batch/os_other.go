//go:build !linux

package batch

func askForHugePages([]byte) {}
