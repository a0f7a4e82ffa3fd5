"""The bundled maps, and in `drawing` the script that made them."""
