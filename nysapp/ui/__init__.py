"""The page: Param state, controls, one file for each view, and the server."""
