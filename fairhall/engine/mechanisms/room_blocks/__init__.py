"""Room blocks: a stock of rooms is divided among departments that only rank it."""
