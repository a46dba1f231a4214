"""Writing files and folders completely or not at all.

Read `output` first, which replaces one file atomically. `folder` does the same for a folder of frames.
"""
