# Two gateways, Mosquitto and PostgreSQL. Only the two TLS ports are open. See docs/deployment.md.
name: sahay

x-sahay: &sahay
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  init: true

x-addresses: &addresses
  SAHAY_DATABASE: postgresql://sahay:${DATABASE_PASSWORD:?set it in deploy/.env}@postgres/sahay
  SAHAY_BROKER: mqtt://gateway:${BROKER_PASSWORD:?set it in deploy/.env}@mosquitto:1883

x-gateway: &gateway
  <<: *sahay
  environment:
    <<: *addresses
    FORWARDED_ALLOW_IPS: "*"  # Only the proxy can reach a gateway from outside.
  depends_on:
    postgres: {condition: service_healthy}
    mosquitto: {condition: service_started}

services:
  gateway-1: {<<: *gateway, hostname: gateway-1}
  gateway-2: {<<: *gateway, hostname: gateway-2}

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ["443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./tls:/etc/sahay/tls:ro

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: sahay
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, sahay]
      interval: 2s
      retries: 30

  accounts:
    <<: *sahay
    user: "1883:1883"  # Mosquitto's.
    command: >
      mosquitto --watch --data /tmp/sahay --out /var/lib/sahay-mosquitto
      --pid-file /var/lib/sahay-mosquitto/pid
    environment: *addresses
    volumes: ["accounts:/var/lib/sahay-mosquitto"]
    healthcheck:
      test: [CMD, test, -f, /var/lib/sahay-mosquitto/acl]
      interval: 2s
      retries: 30
    depends_on:
      postgres: {condition: service_healthy}

  mosquitto:
    image: eclipse-mosquitto:2.0
    restart: unless-stopped
    pid: service:accounts  # So that it can be told to reload.
    ports: ["8883:8883"]
    volumes:
      - ./mosquitto/compose.conf:/mosquitto/config/mosquitto.conf:ro
      - ./mosquitto/sahay.conf:/mosquitto/config/conf.d/sahay.conf:ro
      - ./tls:/etc/sahay/tls:ro
      - accounts:/var/lib/sahay-mosquitto
    depends_on:
      accounts: {condition: service_healthy, restart: true}

volumes:
  accounts:
  database:
