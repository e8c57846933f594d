"""The algorithms behind the goals. Each takes a `Instance` and gives each student's place.

Numbers of algorithms and theorems are those of Igarashi, Kawase, Suksompong and Sumita, Fair
Division with Two-Sided Preferences.
"""
