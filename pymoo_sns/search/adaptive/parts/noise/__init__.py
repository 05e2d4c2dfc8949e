"""Search under noise: a Gaussian whose centres are averaged, and repeats to judge them."""
