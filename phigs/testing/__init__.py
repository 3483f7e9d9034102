"""Assertions for tests of your own scenes: the order of visits, the state at a path, stored traces and images.

They raise `AssertionError`, and work under any test runner. Run the tests with the environment variable
`PHIGS_REFRESH=1` to write stored results afresh.

In reading order: `order`, `state`, `traces` and `images` each hold one kind of assertion, and `reports` words their
failures.
"""

from phigs.testing.images import assert_image_matches
from phigs.testing.order import assert_order
from phigs.testing.state import assert_state, visit_at
from phigs.testing.traces import assert_trace_matches

__all__ = ["assert_image_matches", "assert_order", "assert_state", "assert_trace_matches", "visit_at"]
