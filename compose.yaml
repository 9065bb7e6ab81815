# The page on port 5006, with its jobs on Dask: docker compose up --build
# Only the app's port is published. Whoever can reach a Dask scheduler can run code on its workers.
x-common: &common
  build: .
  read_only: true
  tmpfs: [/tmp]
  init: true
  restart: unless-stopped

services:
  app:
    <<: *common
    ports: ["5006:5006"]
    environment:
      NYSAPP_SCHEDULER: tcp://scheduler:8786
      NYSAPP_PASSWORD: ${NYSAPP_PASSWORD:-}
      NYSAPP_SECRET: ${NYSAPP_SECRET:-}
      NYSAPP_PROCESSES: ${PROCESSES:-2}
      NYSAPP_CACHE_DIR: /cache
    volumes: ["cache:/cache"]
    depends_on: [scheduler, worker]

  scheduler:
    <<: *common
    command: [dask, scheduler, --port, "8786", --no-dashboard]
    environment:
      DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES: "1"  # a job that kills its worker gets one retry
    healthcheck: {disable: true}

  # One thread each: a job past its time limit ends its whole process.
  worker:
    <<: *common
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --memory-limit, 3GB, --no-dashboard]
    environment:
      NUMBA_NUM_THREADS: "1"
    healthcheck: {disable: true}
    depends_on: [scheduler]
    deploy:
      replicas: ${WORKERS:-4}

volumes:
  cache:
