"""Studies: pure functions of frozen inputs, which keep no cache of results."""
