# Two replicas on one PostgreSQL, for a TLS proxy on this host. docs/operations.md tells what it needs.
services:
  freg-fhir:
    build: .
    deploy:
      replicas: 2
    ports:
      - '127.0.0.1:8081-8082:8080'
    env_file: .env
    environment:
      # The ports above need these, whatever .env says.
      HOST: 0.0.0.0
      PORT: 8080
      DATABASE_URL: postgres://freg_fhir@postgres/freg_fhir
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      SERVICE_KEY_FILE: /run/secrets/service-key
      # Only the one that REGISTRY names is read.
      MASKINPORTEN_KEY_FILE: /run/secrets/register-key
      PERSONTJENESTEN_KEY_FILE: /run/secrets/register-key
    secrets: [service-key, register-key]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: freg_fhir
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=freg_fhir]
      interval: 5s

secrets:
  service-key:
    file: secrets/service-key
  register-key:
    file: secrets/register-key

volumes:
  postgres:
