"""kband's exceptions and its warning."""


class KbandError(Exception):
    """The base of every error that kband raises on purpose."""


class InputError(KbandError, ValueError):
    """Sequences, a pair list or a matrix cannot be read."""


class ConfigError(KbandError, ValueError):
    """An option is unknown, has an impossible value, or contradicts another."""


class RunError(KbandError):
    """A run failed, or its results are incomplete or damaged."""


class KbandWarning(UserWarning):
    """Something needs attention: input was changed or guessed at, or a result may mislead."""
