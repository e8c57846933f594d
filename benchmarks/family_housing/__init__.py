"""Family housing beside the tight fit, the lottery and the textbook algorithms."""
