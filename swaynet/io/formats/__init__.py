"""One module for each format. Each hands over `Links` as the file has them."""
