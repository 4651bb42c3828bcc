"""What is known about the language, and the files and Redis keys that hold it."""
