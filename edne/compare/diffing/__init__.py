"""The differences between two printouts, two frames or two folders.

Read `diff` first, which is the public function, and then `section_differences`.
"""
