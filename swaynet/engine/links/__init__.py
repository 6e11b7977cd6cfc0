"""The links, and the views of them that the kernels need.

Only `changes.py` alters a link, and it keeps every view right:

- `outlinks.py`: each node's targets, for drawing moves
- `inlinks.py`: a table that eight listeners sum at once, for averaging
- `rows.py`: each node's links in a row, for drawing meetings, and for links that come and go
- `odds.py`: what it takes to draw a link by its weight

In the paper's model a speaker keeps its links, so they stay in the order of their speakers. Once
a listener may change them, `room.py` makes them *loose*: then only the rows say whose they are.
"""
