"""The models of creep and shrinkage: their declaration, building blocks and registry."""
