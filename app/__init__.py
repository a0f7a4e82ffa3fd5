"""The driver, the run loop, the terminal and the window."""
