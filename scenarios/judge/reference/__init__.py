"""Published models of safe driving, as formulas that the judge measures against."""
