# From the repository's root: docker build -f deploy/Dockerfile -t zhengzi:0.1.0 .
FROM python:3.11-slim-bookworm AS build
# Debian drops a package's old version with each update, so a pin would soon break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends build-essential cmake \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY . .
RUN python -m venv /opt/zhengzi/venv \
    && /opt/zhengzi/venv/bin/pip install --no-cache-dir .
RUN ["/opt/zhengzi/venv/bin/zhengzi", "index", "build", "--index", "/opt/zhengzi/index"]

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /data --no-create-home zhengzi \
    && install -d -o zhengzi -g zhengzi /data
COPY --from=build /opt/zhengzi/venv /opt/zhengzi/venv
COPY --from=build /opt/zhengzi/index /opt/zhengzi/index
COPY LICENSE NOTICE.md /opt/zhengzi/
ENV PATH=/opt/zhengzi/venv/bin:$PATH \
    ZHENGZI_HOME=/data \
    ZHENGZI_HOST=0.0.0.0 \
    ZHENGZI_INDEX=/opt/zhengzi/index \
    ZHENGZI_LOG_FORMAT=json
USER 10001:10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
ENTRYPOINT ["zhengzi"]
CMD ["serve"]
