"""Pages of cells, and their files."""

__all__: list[str] = []
