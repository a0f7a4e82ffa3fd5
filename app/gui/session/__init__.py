"""A run in a child process, and what passes between it and the window."""
