"""The reader for ASAM OpenDRIVE 1.4 to 1.8."""
