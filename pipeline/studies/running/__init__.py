"""Running many cases, here or on Dask, and resuming them."""
