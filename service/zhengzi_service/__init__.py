"""The HTTP gateway, the search page and the `zhengzi` command."""
