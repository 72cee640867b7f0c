using CatEngine.Server.Access;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.OpenApi.Models;

namespace CatEngine.Server.Page;

/// <summary>The OpenAPI document, made from the protos and their comments, and a page to try it on.</summary>
internal static class OpenApiRoutes
{
    public static string Comments => Path.Combine(AppContext.BaseDirectory, "CatEngine.Api.xml");

    public static void AddOpenApiDocument(this IServiceCollection services) =>
        services
            .AddGrpcSwagger()
            .AddSwaggerGen(document =>
            {
                document.SwaggerDoc(
                    "v1",
                    new OpenApiInfo
                    {
                        Title = "CatEngine",
                        Version = "v1",
                        Description =
                            "Adaptive tests and scores for patient-reported outcome measures. "
                            + "Keys are needed once the server has any.",
                    }
                );
                document.AddSecurityDefinition(
                    "bearer",
                    new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
                );
                document.AddSecurityRequirement(
                    new()
                    {
                        [
                            new()
                            {
                                Reference = new() { Type = ReferenceType.SecurityScheme, Id = "bearer" },
                            }
                        ] = [],
                    }
                );
                document.CustomOperationIds(route =>
                    route
                        .ActionDescriptor.EndpointMetadata.OfType<GrpcJsonTranscodingMetadata>()
                        .FirstOrDefault()
                        ?.MethodDescriptor.Name
                );

                // A stream that never ends cannot be tried, and OpenAPI cannot describe it.
                document.DocInclusionPredicate((_, route) => route.RelativePath != "v1/changes:watch");
                document.DocumentFilter<OpenApiDetails>();
                document.IncludeXmlComments(Comments);
                document.IncludeGrpcXmlComments(Comments, includeControllerXmlComments: true);
            });

    /// <summary>
    /// Runs before the access checks, because these are a library's static files, with no route of their own.
    /// </summary>
    public static void UseOpenApiPage(this WebApplication app) =>
        app.UseWhen(
            context => context.Request.Path.StartsWithSegments("/api"),
            page =>
            {
                page.Use(next =>
                    context =>
                    {
                        // Swagger UI styles its elements inline, and embeds its icons.
                        context.Response.AddSecurityHeaders(
                            PageRoutes
                                .Policy.Replace(
                                    "style-src 'self'",
                                    "style-src 'self' 'unsafe-inline'",
                                    StringComparison.Ordinal
                                )
                                .Replace("img-src 'self'", "img-src 'self' data:", StringComparison.Ordinal)
                        );
                        return next(context);
                    }
                );
                page.UseSwaggerUI(ui =>
                {
                    (ui.RoutePrefix, ui.DocumentTitle) = ("api", "CatEngine API");
                    ui.SwaggerEndpoint("../openapi/v1.json", "CatEngine v1");
                    ui.EnableTryItOutByDefault();
                });
            }
        );

    public static void MapOpenApiDocument(this WebApplication app) =>
        app.MapSwagger("/openapi/{documentName}.json").WithMetadata(new AllowAttribute(Permit.Public));
}
