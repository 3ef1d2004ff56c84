# nginx as cache and balancer, two replicas, and Redis for the results that they share.
#
#   IMAGES=/srv/photos docker compose up --build
#   curl 'localhost:8080/v1/image/photos/cat.jpg?w=400' -o cat.jpg
#
# Without IMAGES, the source "photos" is the samples folder. See docs/deploy.md.

x-replica: &replica
  build: .
  restart: unless-stopped
  environment:
    SCANLINE_SOURCES: photos=file:///srv/photos
    SCANLINE_CACHE: redis://redis:6379
    SCANLINE_CACHE_BYTES: 512MiB
    # Time for an upload that nginx has just been told it may send.
    SCANLINE_SHUTDOWN_DELAY_MS: 1000
    SCANLINE_API_KEYS: ${SCANLINE_API_KEYS:-}
    SCANLINE_SIGNING_KEYS: ${SCANLINE_SIGNING_KEYS:-}
  volumes:
    - ${IMAGES:-./samples}:/srv/photos:ro
  mem_limit: 2g
  cap_drop: [ALL]
  stop_grace_period: 30s
  depends_on: [redis]

services:
  scanline-1: *replica
  scanline-2: *replica

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, '', --maxmemory, 640mb, --maxmemory-policy, volatile-lru]

  nginx:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports:
      - ${LISTEN:-127.0.0.1:8080}:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro
    depends_on:
      # nginx looks the replicas up once: restart it after replacing one.
      scanline-1: { condition: service_healthy }
      scanline-2: { condition: service_healthy }
