"""The vehicle that is driven: its table, the bundled models, and doubts about a description."""
