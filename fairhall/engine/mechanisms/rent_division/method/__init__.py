"""The steps that both rent mechanisms take. They work on classes, never on pairs of rooms."""
