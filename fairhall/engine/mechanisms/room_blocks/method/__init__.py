"""The steps of the mechanism.

They work on classes, never on rooms. An assignment, `held`, is an array of departments x classes.
`needs` is an array of departments x levels: at least so many rooms from that level.
"""
