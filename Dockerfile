FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/subcensus \
    && /opt/subcensus/bin/pip install --no-cache-dir '/source[matlab,parquet,scipy]'

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home subcensus \
    && install --directory --owner subcensus /data /cache
COPY --from=build /opt/subcensus /opt/subcensus
ENV PATH=/opt/subcensus/bin:$PATH \
    SUBCENSUS_HOST=0.0.0.0 \
    SUBCENSUS_PORT=8000 \
    SUBCENSUS_DATA_DIR=/data \
    SUBCENSUS_CACHE_DIR=/cache
USER 10001
WORKDIR /home/subcensus
# Kernels are compiled for the CPU that they run on, so that is left to the first start.
VOLUME ["/data", "/cache"]
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['SUBCENSUS_PORT'])); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["subcensus"]
CMD ["serve"]
