"""Parameters, ours and users' alike: declaring, checking and writing them out."""
