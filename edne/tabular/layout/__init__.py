"""Where the data are in a file: the separator, the header, the body and its summaries."""
