"""The geodetic control network: the register of points, and computing with them."""
