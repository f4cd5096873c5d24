# From the repository's root: docker build -f deploy/Dockerfile -t sahay .
FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/sahay \
    && /opt/sahay/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.12-slim
# The road reader links to the system's XML parser.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --create-home sahay \
    && install -d -o sahay /data \
    && install -d -o 1883 -g 1883 /var/lib/sahay-mosquitto
COPY --from=build /opt/sahay /opt/sahay
ENV PATH=/opt/sahay/bin:$PATH SAHAY_DATA=/data SAHAY_HOST=0.0.0.0
USER sahay
VOLUME /data
EXPOSE 8000 1883
HEALTHCHECK --interval=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["sahay"]
CMD ["serve"]
