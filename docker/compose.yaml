name: wadati
services:
  server:
    build: .
    command: postgres -c jit=off -c shared_buffers=512MB -c work_mem=64MB -c max_wal_size=4GB
    environment:
      POSTGRES_DB: wadati
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
      POSTGRES_PASSWORD: ${PGPASSWORD:?choose a password and put it in PGPASSWORD}
    ports:
      - 127.0.0.1:15432:5432
    shm_size: 1gb
    volumes:
      - data:/var/lib/postgresql/data
volumes:
  data:
