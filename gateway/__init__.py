"""The live system: readings in, state kept, plans made and served."""
