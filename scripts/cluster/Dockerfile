# From the checkout: docker build -f scripts/cluster/Dockerfile -t IMAGE .
# Every pod runs this one image, so Ray and Python match on all of them.
FROM python:3.11-slim-bookworm

# KubeRay's health probes call wget.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /opt/acga
COPY scripts/requirements/runtime.txt .
RUN pip install --no-cache-dir --requirement runtime.txt
COPY pyproject.toml README.md ./
COPY conf conf
COPY acga acga
RUN pip install --no-cache-dir --no-deps .

# Without this file in its home, Ray asks metadata addresses which cloud it runs on.
ENV HOME=/home/acga
RUN useradd --create-home --uid 1000 acga \
    && echo '{}' > "$HOME/ray_bootstrap_config.yaml"
# A head reports that statistics are off, unless it has nowhere to report to.
ENV RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL=file:///dev/null \
    MLFLOW_DISABLE_TELEMETRY=true
# Ray's default of 15 starves workers on a busy node.
ENV RAY_worker_niceness=0

USER 1000
WORKDIR /home/acga
