"""What a user calls. Each answer has a folder: its function, its words and its chart."""
