# Any base with python3 (3.11 or newer) and its venv module will do. The tests run on 3.11.
ARG BASE_IMAGE=python:3.11-slim

FROM ${BASE_IMAGE} AS build
RUN python3 -m venv /opt/nysapp
ENV PATH=/opt/nysapp/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt .
RUN pip install --quiet -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY assets assets
COPY nysapp nysapp
RUN pip install --quiet --no-deps .
# "generic" makes code that runs on any processor of this architecture, not just the builder's.
RUN cd / && NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/opt/kernels nysapp warm --cache-dir /opt/warmed
# The clone's line endings and permissions are its owner's, and must not reach the image.
COPY tools/entrypoint.sh .
RUN tr -d '\r' < entrypoint.sh > /opt/entrypoint.sh \
 && find /opt/nysapp /opt/kernels /opt/warmed /opt/entrypoint.sh ! -type l ! -perm -o=r -exec chmod a+rX {} +

FROM ${BASE_IMAGE}
COPY --from=build /opt/nysapp /opt/nysapp
COPY --from=build /opt/kernels /opt/kernels
COPY --from=build /opt/warmed /opt/warmed
COPY --from=build /opt/entrypoint.sh /opt/entrypoint.sh
# A volume that is mounted here takes this owner. NYSAPP_CACHE_DIR=/cache puts it to use.
RUN mkdir -m 700 /cache && chown 10001:10001 /cache
ENV PATH=/opt/nysapp/bin:$PATH HOME=/tmp NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/tmp/kernels \
    NYSAPP_ADDRESS=0.0.0.0 NYSAPP_PORT=5006 NYSAPP_WARMED_DIR=/opt/warmed
USER 10001:10001
WORKDIR /tmp
EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["python3", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['NYSAPP_PORT'])); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["/bin/sh", "/opt/entrypoint.sh"]
CMD ["nysapp", "serve"]
