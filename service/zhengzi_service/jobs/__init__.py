"""Jobs over HTTP: taking an upload, sending results, and the client of both."""
