using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace CatEngine.Load;

/// <summary>A proxy or a pooler, on a free loopback port and in a scratch folder.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Process process;

    /// <param name="arguments">Given the folder and port, writes the settings and returns the arguments.</param>
    public Daemon(string program, Func<ScratchFolder, int, string[]> arguments)
    {
        var start = new ProcessStartInfo(Find(program)!, arguments(folder, Port)) { RedirectStandardError = true };
        process = Process.Start(start)!;
        var log = process.StandardError.ReadToEndAsync();
        for (var waited = Stopwatch.StartNew(); !IsListening(); Thread.Sleep(50))
        {
            if (process.HasExited || waited.Elapsed > TimeSpan.FromSeconds(60))
            {
                Dispose();
                throw new InvalidOperationException($"{program} did not start: {log.Result}");
            }
        }
    }

    public int Port { get; } = FreePort();

    /// <summary>Returns null if the program is not installed.</summary>
    public static string? Find(string program) => Programs.Find(program, "/usr/sbin");

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        folder.Dispose();
    }

    private bool IsListening()
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
