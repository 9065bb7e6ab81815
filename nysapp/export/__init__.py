"""What a visitor can take away: tables, figures, the linear system and a script."""
