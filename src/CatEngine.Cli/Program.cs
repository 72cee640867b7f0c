using CatEngine.Cli;

HeadStart.Begin(args);
return CommandLine.RunAsync(args, Terminal.OfProcess()).GetAwaiter().GetResult();
