"""The steps that the family mechanisms are made of."""
