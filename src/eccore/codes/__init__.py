"""The classical codes, each with the block-code interface of `eccore.ReedSolomon`."""

__all__: list[str] = []
