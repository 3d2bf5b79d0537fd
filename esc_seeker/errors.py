"""The two failures that a user can expect. Any other exception is a bug."""

EXIT_FAILED, EXIT_BAD_INPUT = 1, 2


class InputError(ValueError):
    """Bad input. The message names the file, the key and the fix. Exit status 2."""


class RunError(RuntimeError):
    """Good input, but the work failed: a process died, a tool is missing. Exit status 1."""


def exit_status(error: InputError | RunError) -> int:
    return EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED
