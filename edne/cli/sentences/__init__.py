"""The answers of `prob` and `size` in plain words."""
