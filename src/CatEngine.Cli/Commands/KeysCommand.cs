using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Sessions;
using CatEngine.Storage.Keys;

namespace CatEngine.Cli.Commands;

internal sealed class KeysCommand : Command
{
    public KeysCommand(Terminal terminal)
        : base("keys", "Make, list and revoke API keys.")
    {
        Add(new CreateCommand(terminal));
        Add(new ListCommand(terminal));
        Add(new RevokeCommand(terminal));
    }

    private sealed class CreateCommand : Subcommand
    {
        private readonly TenantOption tenant = new("Whose data the key may touch.");
        private readonly Option<string> role = Common.Choice(
            "--role",
            "Run sessions, read results, or administer.",
            "run",
            "read",
            "admin"
        );
        private readonly Option<string> name = Common.Text("--name", "TEXT", "What the key is for.");
        private readonly DatabaseOption database = new();

        public CreateCommand(Terminal terminal)
            : base(
                terminal,
                "create",
                "Make a key. From then on every call needs one.",
                "keys create --tenant knee-trial --database trial.db"
            ) => Add([tenant, role, name, database]);

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            var (owner, chosen) = (
                tenant.Read(parsed),
                Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true)
            );
            using var opened = database.Open(parsed, Terminal, create: true);
            var key = await new KeyStore(opened, TimeProvider.System).CreateAsync(
                owner,
                chosen,
                parsed.GetValue(name) ?? ""
            );
            Terminal.Output.WriteLine(key);
            Terminal.Error.WriteLine(
                $"Key {KeyStore.IdOf(key)}, role {chosen.Name()}, for {owner}, in {opened.Name}. It is not shown again."
            );
            return ExitCode.Done;
        }
    }

    private sealed class ListCommand : Subcommand
    {
        private readonly Option<string> format = Common.Format("text", "csv", "json");
        private readonly DatabaseOption database = new();

        public ListCommand(Terminal terminal)
            : base(terminal, "list", "List the keys, without their secrets.", "keys list --database trial.db") =>
            Add([format, database]);

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            using var opened = database.Open(parsed, Terminal);
            string[] header = ["id", "tenant", "role", "name", "created", "revoked"];
            var rows = (await new KeyStore(opened, TimeProvider.System).ListAsync()).ConvertAll(key =>
                (string[])[key.Id, key.Tenant, key.Role.Name(), key.Name, $"{key.CreatedAt:u}", $"{key.RevokedAt:u}"]
            );
            Terminal.List(parsed.GetValue(format), header, rows);
            return ExitCode.Done;
        }
    }

    private sealed class RevokeCommand : Subcommand
    {
        private readonly Argument<string> id = new("ID")
        {
            Description = "The key's id, as `keys list` shows it, or the key itself.",
        };
        private readonly DatabaseOption database = new();

        public RevokeCommand(Terminal terminal)
            : base(
                terminal,
                "revoke",
                "Stop a key, and the tokens that it issued, on every server.",
                "keys revoke ID --database trial.db"
            ) => Add([id, database]);

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            using var opened = database.Open(parsed, Terminal);
            var given = KeyStore.IdOf(parsed.GetRequiredValue(id)) ?? parsed.GetRequiredValue(id);
            if (!await new KeyStore(opened, TimeProvider.System).RevokeAsync(given))
            {
                throw new InvalidInputException(
                    "",
                    $"{opened.Name} has no such key. `catengine keys list` gives the ids."
                );
            }

            Terminal.Error.WriteLine($"Key {given} is revoked.");
            return ExitCode.Done;
        }
    }
}
