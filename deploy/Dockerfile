# UNTRIED: no container engine was at hand. The npm steps are the ones that the tests run.
#
#   docker build -f deploy/Dockerfile -t spanscape .
#   docker run -p 127.0.0.1:4318:4318 -p 127.0.0.1:4317:4317 -v spanscape:/data \
#     -e SPANSCAPE_TOKEN spanscape

FROM node:24-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:24-slim
RUN --mount=from=build,source=/tmp,target=/package \
  npm install --global /package/spanscape-*.tgz \
  && npm cache clean --force \
  && install --directory --owner=node --group=node /data
ENV SPANSCAPE_HOST=0.0.0.0 SPANSCAPE_DATA=/data SPANSCAPE_LOG_FORMAT=json DENO_DIR=/tmp/deno
USER 1000:1000
VOLUME /data
EXPOSE 4317 4318
ENTRYPOINT ["spanscape"]
