# From the top of the repository: docker build -f docker/Dockerfile --build-arg JAVA_VERSION=21 -t russet .
ARG JAVA_VERSION=25
ARG NODE_VERSION=24

FROM node:${NODE_VERSION}-bookworm-slim AS build
WORKDIR /opt/russet
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm -r src

FROM eclipse-temurin:${JAVA_VERSION}-jre-noble
RUN apt-get update \
  && apt-get install -y --no-install-recommends libatomic1 tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o 1000 -g 1000 /data \
  && ln -s /opt/russet/dist/cli/main.js /usr/local/bin/russet
COPY --from=build /usr/local/bin/node /usr/local/bin/node
COPY --from=build /opt/russet /opt/russet

# The port inside is fixed, whatever server-ip and server-port were before the server moved here.
ENV HOME=/data RUSSET_LISTEN=0.0.0.0:25565
USER 1000:1000
WORKDIR /data
VOLUME /data
EXPOSE 25565 25580

# Healthy while Russet answers, since it holds the players through a restart of the server.
HEALTHCHECK --interval=30s --timeout=20s --start-period=1m CMD ["russet", "status"]
ENTRYPOINT ["tini", "--", "/opt/russet/docker/entrypoint.sh"]
CMD ["run"]
