using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Previews;

namespace RenderFarm.Coordinator.Http;

/// <summary>Sets up the HTTP API.</summary>
internal static class FarmApi
{
    public static void AddServices(WebApplicationBuilder builder, IReadOnlyList<string> urls)
    {
        // Submissions count their own bytes, so that a refusal can name the limit.
        builder.WebHost.UseKestrelCore().UseUrls([.. urls]).ConfigureKestrel(server =>
        {
            server.AddServerHeader = false;
            server.Limits.MaxRequestBodySize = null;
        });
        builder.Services.AddRoutingCore().AddProblemDetails();
        builder.Services.AddOpenApi(options => options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info.Title = "RenderFarm";
            document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            document.Security = [[], new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
            return Task.CompletedTask;
        }).AddSchemaTransformer((schema, context, _) =>
        {
            // The generator cannot see through a converter of our own.
            if (context.JsonTypeInfo.Type == typeof(JobState))
            {
                schema.Type = JsonSchemaType.String;
                schema.Enum = [.. JobStateConverter.Names.Select(name => (JsonNode)name)];
            }

            return Task.CompletedTask;
        }));
    }

    /// <param name="problem">Why the coordinator is not ready, or null.</param>
    public static void Map(WebApplication app, Farm farm, AccessRules access, Func<string?> problem)
    {
        var cookie = access.CookieOf(farm.Id, TimeProvider.System);
        app.UseExceptionHandler().UseStatusCodePages()
            .Use((context, next) => access.Guard(context, cookie, next)).UseRouting();
        DashboardFiles.Map(app, () => PlainJobList.Of(farm));
        new SessionRoutes(access, cookie).Map(app);
        new StudioRoutes(farm, app.Lifetime.ApplicationStopping).Map(app);
        app.Lifetime.ApplicationStarted.Register(
            () => Task.Run(() => PreviewRun.SweepAsync(farm, app.Lifetime.ApplicationStopping)));
        new JobRoutes(farm, app.Lifetime.ApplicationStopping).Map(app);
        new WatchRoutes(farm).Map(app);
        new WorkerRoutes(farm).Map(app);

        var catalogue = farm.Options.Jobs.Catalogue;
        app.MapGet("/api/ops", () => new JsonArray([.. catalogue.Operations.Select(JobSchema.Describe)]))
            .WithTags("Farm").WithSummary("Describes the operations and their parameters.");
        app.MapGet("/api/schema", () => JobSchema.Of(catalogue))
            .WithTags("Farm").WithSummary("Gives the JSON Schema of a job.");

        // It needs no token, so the cause is left to the log.
        app.MapGet("/healthz", () => problem() is null ? Results.Text("ok") : Results.Text("not ready", statusCode: 503))
            .WithTags("Farm").WithSummary("Answers 200 once the queues exist and the store is writable.");
        app.MapOpenApi();
    }
}
