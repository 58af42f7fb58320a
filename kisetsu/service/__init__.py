"""The HTTP service and its web page. `kisetsu serve` runs it."""
