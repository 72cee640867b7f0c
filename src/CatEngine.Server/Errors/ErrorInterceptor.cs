using CatEngine.Sessions;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace CatEngine.Server.Errors;

/// <summary>Turns what a handler throws into a status.</summary>
internal sealed class ErrorInterceptor(ILogger<ErrorInterceptor> logger) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception error) when (ShouldTranslate(error, context))
        {
            throw Translate(error, context);
        }
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => StreamAsync(() => continuation(request, responseStream, context), context);

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => StreamAsync(() => continuation(requestStream, responseStream, context), context);

    private async Task StreamAsync(Func<Task> handle, ServerCallContext context)
    {
        try
        {
            await handle();
        }
        catch (Exception error) when (ShouldTranslate(error, context))
        {
            throw Translate(error, context);
        }
    }

    private static bool ShouldTranslate(Exception error, ServerCallContext context) =>
        error is not RpcException && !context.CancellationToken.IsCancellationRequested;

    private RpcException Translate(Exception error, ServerCallContext context)
    {
        var refusal = Statuses.For(error, context.GetHttpContext(), logger).ToRpcException();
        if (error is RefusedException { Refusal: Refusal.LimitReached })
        {
            // It shares its status code with load shedding. This tells every gRPC client that a retry cannot help.
            refusal.Trailers.Add("grpc-retry-pushback-ms", "-1");
        }

        return refusal;
    }
}
