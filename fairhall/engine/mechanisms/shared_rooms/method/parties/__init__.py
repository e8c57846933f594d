"""The steps as an office round needs them, in which a party takes beds in a suite.

A party is a group, or a student in none. They work on the same `Housing` as the other steps.
"""
