"""Read-outs of the run that is shown."""
