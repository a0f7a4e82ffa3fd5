"""GPS traces, and matching them to a map."""
