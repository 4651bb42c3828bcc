"""What every route shares: state, access, parsing, problems and metrics."""
