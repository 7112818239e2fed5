"""The one helper of sPyNNaker's `utility_calls` that scripts import."""


def get_n_bits(n_values: int) -> int:
    """The bits that tell `n_values` values apart; one value takes one bit."""
    return n_values if n_values < 2 else (int(n_values) - 1).bit_length()
