"""The esc-seeker command, one file a subcommand."""
