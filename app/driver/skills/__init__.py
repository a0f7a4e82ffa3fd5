"""The slots, by subject. Each class declares the events that it sends and answers."""
