"""Other libraries' interfaces on eccore's kernels: `from eccore.compat import reedsolo`."""

from eccore.compat import reedsolo

__all__ = ["reedsolo"]
