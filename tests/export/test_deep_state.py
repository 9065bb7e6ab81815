"""A saved state with brackets nested far deeper than ours."""

import pytest

import nysapp as ny
from nysapp.export.state_file import read_upload


@pytest.mark.parametrize("depth", [20, 500, 50_000])
@pytest.mark.parametrize("entry", ['"words": {"source": @}', '"words": {}, "sides": @'])
def test_it_is_refused(entry, depth):
    nested = entry.replace("@", "[" * depth + "]" * depth)
    with pytest.raises(ny.InputError, match="damaged"):
        read_upload(f'{{"format": "nysapp-state", "version": 1, {nested}}}'.encode())
