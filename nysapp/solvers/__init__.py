"""Building the Nyström system and solving it: directly, by GMRES, or by fast multipole."""
