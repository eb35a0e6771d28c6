"""The two charts, drawn with Matplotlib."""
