"""The optimum, and the yardsticks that the paper compares itself with."""
