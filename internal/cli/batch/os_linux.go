package batch

import "syscall"

func askForHugePages(block []byte) { _ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) }
