"""The links, and the views of them that the kernels need.

Only `changes.py` alters a link, and it keeps every view right:

- `outlinks.py`: each node's targets, for drawing moves
- `inlinks.py`: a table that eight listeners sum at once, for averaging
- `inlists.py`: each listener's links in a row, for drawing meetings
"""
