namespace CatEngine.Tests.Installed;

public class UsageTests
{
    [Theory]
    [InlineData("score oks", "FILE is missing")]
    [InlineData("score answers.csv", "INSTRUMENT is missing")]
    [InlineData("convert --from oks --to haq", "SCORE|FILE is missing")]
    [InlineData("convert 22 --from oks", "--to")]
    [InlineData("score answers.csv oks", "catengine score oks answers.csv")]
    [InlineData("score answers.xlsx bank.json", "catengine score bank.json answers.xlsx")]
    [InlineData("calibrate oks answers.csv", "--instrument oks")]
    [InlineData("scoer oks answers.csv", "Did you mean score?")]
    [InlineData("calibarte answers.csv", "Did you mean calibrate?")]
    [InlineData("instruments lst", "Did you mean list?")]
    [InlineData("import table.csv", "Did you mean instruments import?")]
    [InlineData("frobnicate", "The commands are: serve, score")]
    [InlineData("score oks answers.csv --ouput a.csv", "Did you mean --output?")]
    [InlineData("score koosjr answers.csv", "Did you mean koos-jr?")]
    public async Task A_faulty_command_line_is_told_what_was_probably_meant(string command, string saying) =>
        (await InstalledTool.RunAsync(command.Split(' '))).Exits(2, saying);
}
