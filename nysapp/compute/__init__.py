"""Jobs, workers, one cache and the limits: the page's only way to the numerics."""
