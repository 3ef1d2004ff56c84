# docker build -t scanline .
# docker build -t scanline:ffmpeg --target ffmpeg .    (can write MP4 too)

FROM node:26-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts
COPY tsconfig.json ./
COPY playground playground
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:26-slim AS runtime
WORKDIR /app
# For SVG, PDF and text: serif and monospace, most other scripts, and emoji.
RUN apt-get update && apt-get install -y --no-install-recommends \
  fonts-dejavu-core fonts-liberation fonts-noto-core fonts-noto-color-emoji fonts-wqy-microhei && rm -rf /var/lib/apt/lists/*
ENV NODE_ENV=production SCANLINE_HOST=0.0.0.0
COPY package.json LICENSE ./
COPY fonts fonts
COPY samples samples
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# The image's "node" user, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s CMD ["node", "-e", "fetch('http://127.0.0.1:' + (process.env.SCANLINE_PORT || process.env.PORT || 8080) + '/healthz').then((response) => process.exit(response.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["serve"]

FROM runtime AS ffmpeg
USER root
RUN apt-get update && apt-get install -y --no-install-recommends ffmpeg && rm -rf /var/lib/apt/lists/*
USER 1000:1000

# The last stage is the default.
FROM runtime
