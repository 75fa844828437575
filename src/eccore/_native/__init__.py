"""Cython modules: each takes buffers, checks their sizes, releases the GIL and calls C."""
