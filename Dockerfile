FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1
WORKDIR /source
COPY . .
RUN dotnet publish Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# ffmpeg writes mp4 and webm, and curl is for the health check. New volumes take their folders' owner.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl ffmpeg \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o "$APP_UID" -g "$APP_UID" /store /state /work
COPY --from=build /app /app
ENV PATH=/app:$PATH ASPNETCORE_HTTP_PORTS=
USER $APP_UID
WORKDIR /work
# A worker answers on the one port, and a coordinator on the other.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD curl --fail --silent http://127.0.0.1:5171/healthz || curl --fail --silent http://127.0.0.1:5170/healthz
ENTRYPOINT ["renderfarm"]
CMD ["--help"]
