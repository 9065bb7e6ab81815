#!/bin/sh
# The container's entry point. Numba reads its cache only from a folder that it can also write,
# and the root may be read-only, so the compiled kernels are copied to /tmp.
mkdir -p "$NUMBA_CACHE_DIR" && cp -R /opt/kernels/. "$NUMBA_CACHE_DIR"
exec "$@"
