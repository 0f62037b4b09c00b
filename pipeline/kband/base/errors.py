"""What kband raises and warns with."""


class KbandError(Exception):
    """The base of every error that kband raises on purpose."""


class InputError(KbandError, ValueError):
    """Sequences, a pair list or a matrix cannot be read as they are."""


class ConfigError(KbandError, ValueError):
    """An option is unknown, has an impossible value, or contradicts another."""


class RunError(KbandError):
    """A run failed, or its results are incomplete or damaged."""


class KbandWarning(UserWarning):
    """The input was accepted, but not quite as written."""
