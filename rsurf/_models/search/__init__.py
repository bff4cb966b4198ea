"""A procedure meets data.

`specification` turns a call's keywords into a procedure and a data set. `candidates` lists the
models that are open to the one on the other, and `model` chooses among them.
"""
