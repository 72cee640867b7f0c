using CatEngine.Storage;
using Grpc.Core;

namespace CatEngine.Server.Access;

internal static class CallContexts
{
    public static Caller Caller(this ServerCallContext context) => Storage.Caller.Local;
}
