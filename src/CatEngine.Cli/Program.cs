using CatEngine.Cli;

return await CommandLine.RunAsync(args, Terminal.OfProcess());
