"""The flow and integer-program solvers that the algorithms share.

Which of several equally good answers a solver gives depends on the order of arcs, variables and
rows. These modules keep the caller's order, and a caller that changes it stops stored runs from
replaying.
"""
