"""Maps, lanes, routes and refuges."""
