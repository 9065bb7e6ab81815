"""A stated error must be neither far below the true one nor far above it."""


def assert_bounds(accuracy, true, doubt, factor):
    """`doubt` is the error of the truth that the test used. Only where a result says that its error
    may be smaller still is it excused from the upper bound, and then its floor must be low."""
    assert true - 2 * doubt <= factor * accuracy.error, "the error is understated"
    if accuracy.at_floor:
        assert accuracy.error < 1e-6, "the reference is poor"
    else:
        assert accuracy.error <= factor * (true + 2 * doubt), "the error is overstated"
