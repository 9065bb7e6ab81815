"""Lessons: Markdown files whose steps set the controls, and whose numbers are computed."""
