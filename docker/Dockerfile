# The server only. Wadati runs outside it and installs its own functions.
FROM postgres:15-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        postgresql-$PG_MAJOR-postgis-3 postgresql-plpython3-$PG_MAJOR python3-numpy python3-scipy \
    && rm -rf /var/lib/apt/lists/*
ENV OPENBLAS_NUM_THREADS=1
