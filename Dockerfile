FROM python:3.12-slim AS build
WORKDIR /source
RUN python -m venv /opt/quakescreen
COPY requirements/image.txt .
RUN /opt/quakescreen/bin/pip install --no-cache-dir --no-deps -r image.txt
COPY . .
RUN /opt/quakescreen/bin/pip install --no-cache-dir --no-deps --no-build-isolation .

FROM python:3.12-slim
COPY --from=build /opt/quakescreen /opt/quakescreen
# rasterio's wheel links to the system's expat.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --create-home quakescreen \
    && install -d -o quakescreen -m 700 /data /backups
ENV PATH=/opt/quakescreen/bin:$PATH QUAKESCREEN_HOME=/data PYTHONUNBUFFERED=1
USER quakescreen
WORKDIR /data
RUN python -m fragility.analysis.warm_up
EXPOSE 8000
CMD ["quakescreen", "serve", "--host", "0.0.0.0"]
