"""Who is in a society and who links to whom: labels, kinds, traits and links, as arrays."""
