"""From bytes to text, rows and cells, whatever they mean."""
