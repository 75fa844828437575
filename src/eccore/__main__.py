"""Runs the command line as `python -m eccore`."""

from eccore._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
