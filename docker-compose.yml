# A farm on one machine. It has no default secrets, so make them once:
#   printf 'RABBITMQ_PASSWORD=%s\nRENDERFARM_TOKEN=%s\n' "$(openssl rand -hex 24)" "$(openssl rand -hex 24)" > .env
#   docker compose up --build --detach --scale worker=4

x-renderfarm: &renderfarm
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    rabbitmq:
      condition: service_healthy

x-farm: &farm
  RENDERFARM_BROKER: amqp://renderfarm:${RABBITMQ_PASSWORD:?set it in .env, in letters and digits}@rabbitmq:5672/
  RENDERFARM_STORE: /store

services:
  rabbitmq:
    image: rabbitmq:4
    # RabbitMQ files its queues under the host's name, and would start empty under a new one.
    hostname: rabbitmq
    restart: unless-stopped
    environment:
      RABBITMQ_DEFAULT_USER: renderfarm
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?set it in .env, in letters and digits}
    ports:
      - 127.0.0.1:5672:5672
    volumes:
      - rabbitmq:/var/lib/rabbitmq
    healthcheck:
      # Run as root during the first start, the check would write a cookie that the server cannot read.
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, -q, check_port_connectivity]
      interval: 10s
      timeout: 10s
      start_period: 60s

  coordinator:
    <<: *renderfarm
    command: [coordinator, --state, /state, --urls, "http://0.0.0.0:5170"]
    environment:
      <<: *farm
      RENDERFARM_TOKEN: ${RENDERFARM_TOKEN:?set it in .env}
    ports:
      - 127.0.0.1:5170:5170
    volumes:
      - store:/store
      - state:/state
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:5170/healthz"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *renderfarm
    command: [worker]
    environment: *farm
    volumes:
      - store:/store
    # Time to finish the tasks that it has started. Any that are cut short run again elsewhere.
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:5171/healthz"]
      interval: 10s
      timeout: 5s
      start_period: 30s

volumes:
  rabbitmq:
  store:
  state:
