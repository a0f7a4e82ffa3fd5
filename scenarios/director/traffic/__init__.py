"""Vehicles that follow the lane graph, held in arrays and moved by one compiled step."""
