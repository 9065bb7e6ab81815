"""`nysapp compare`: any schemes on a fixed set of problems, as a report."""
