"""The controls on the tool bars."""
