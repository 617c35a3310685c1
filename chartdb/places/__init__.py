"""Place names, and the coastal gazetteer that is made of them."""
