# Two servers on one PostgreSQL. docs/operations.md says how to start them.
x-server: &server
  build: .
  restart: unless-stopped
  stop_grace_period: 25s
  environment:
    CATENGINE_DATABASE: postgresql://catengine@database/catengine
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for instance in .env}
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: catengine
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for instance in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U catengine
      interval: 2s
      retries: 30

  one:
    <<: *server
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]

  two:
    <<: *server
    ports: ["127.0.0.1:50052:50051", "127.0.0.1:8081:8080"]

volumes:
  database:
