"""The two failures that a user can expect. Any other exception is a bug."""


class InputError(ValueError):
    """Bad input. The message names the file, the key and the mend. Exit status 2."""


class RunError(RuntimeError):
    """Good input, but the work failed: a process died, a tool is missing. Exit status 1."""
