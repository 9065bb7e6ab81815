"""Serving the page: its routes, the login, health, processes and memory."""
