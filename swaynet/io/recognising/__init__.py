"""Finding out what a file or a table is, and handing it to its format."""
