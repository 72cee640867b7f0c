FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/CatEngine.Cli -c Release --use-current-runtime -p:PublishReadyToRun=true -o /app

FROM ubuntu:24.04
RUN apt-get update && apt-get install -y --no-install-recommends aspnetcore-runtime-10.0 ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 999 catengine && install -d -o catengine /data
COPY --from=build /app /app
# By number, so that Kubernetes can tell that it is not root.
USER 999
WORKDIR /data
VOLUME /data

# Listening beyond loopback needs a key in the database: run `keys create` first.
ENV CATENGINE_HOST=0.0.0.0
EXPOSE 50051 8080
HEALTHCHECK CMD curl -fsS http://127.0.0.1:8080/healthz || curl -fsSk https://127.0.0.1:8080/healthz
ENTRYPOINT ["dotnet", "/app/catengine.dll"]
CMD ["serve"]
