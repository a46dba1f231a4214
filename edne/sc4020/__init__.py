"""The S-C 4020 microfilm recorder: a graph becomes orders, and orders become an image."""
