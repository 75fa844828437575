"""Ready codes that match the bytes of published standards."""

__all__: list[str] = []
