"""Pictures. Only `plot` and `target` may be imported without matplotlib."""
