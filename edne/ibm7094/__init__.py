"""The machine: words and their arithmetic, the library's I and E conversions, and characters on cards and tape."""
