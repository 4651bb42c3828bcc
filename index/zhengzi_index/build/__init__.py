"""Makes the files of an index. Serving never imports this package."""
