"""OpenStreetMap files, converted to OpenDRIVE."""
