FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1
WORKDIR /source
COPY . .
RUN dotnet publish Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# ffmpeg writes mp4 and webm, and curl is for the coordinator's health check. New volumes take their folders' owner.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl ffmpeg \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o "$APP_UID" -g "$APP_UID" /store /state /work
COPY --from=build /app /app
ENV PATH=/app:$PATH ASPNETCORE_HTTP_PORTS=
USER $APP_UID
WORKDIR /work
ENTRYPOINT ["renderfarm"]
CMD ["--help"]
