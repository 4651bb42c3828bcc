"""The subcommands of `zhengzi`, one a module. Each imports what it needs only when it runs."""
