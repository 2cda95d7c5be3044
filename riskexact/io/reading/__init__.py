"""Tables as people save them: from a file or a data frame to columns of exact numbers."""
