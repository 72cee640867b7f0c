using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Storage.Feed;

namespace CatEngine.Cli.Commands;

internal sealed class WebhooksCommand : Command
{
    public WebhooksCommand(Terminal terminal)
        : base("webhooks", "Post a tenant's changes to an address, and see how that goes.")
    {
        Add(new AddCommand(terminal));
        Add(new StatusCommand(terminal));
        Add(
            new ByIdCommand(terminal, "retry", "Try a webhook now, whatever its pause.", (store, id) =>
                store.RetryNowAsync(id)
            )
        );
        Add(
            new ByIdCommand(terminal, "remove", "Stop a webhook, and forget it.", (store, id) => store.RemoveAsync(id))
        );
    }

    private sealed class AddCommand : Subcommand
    {
        private readonly Argument<string> url = new("URL") { Description = "The receiver's address." };
        private readonly TenantOption tenant = new("Whose changes to post. A server with no keys has only default.");
        private readonly Option<bool> fromBeginning = new("--from-beginning")
        {
            Description = "Also post the changes so far.",
        };
        private readonly DatabaseOption database = new();

        public AddCommand(Terminal terminal)
            : base(
                terminal,
                "add",
                "Add a webhook, and show the secret that signs its requests.",
                "webhooks add http://127.0.0.1:9000/catengine --tenant knee-trial --database trial.db"
            ) => Add([url, tenant, fromBeginning, database]);

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            if (
                !Uri.TryCreate(parsed.GetRequiredValue(url), UriKind.Absolute, out var address)
                || address is not { Scheme: "http" or "https", UserInfo: "" }
            )
            {
                throw new UsageException("URL: give an https:// or http:// address, with no user name or password.");
            }

            var owner = tenant.Read(parsed);
            using var opened = database.Open(parsed, Terminal, create: true);
            var (id, secret) = await new WebhookStore(opened, TimeProvider.System).AddAsync(
                owner,
                address,
                parsed.GetValue(fromBeginning)
            );
            Terminal.Output.WriteLine(secret);
            Terminal.Error.WriteLine($"Webhook {id}, for {owner}, in {opened.Name}. Its secret is not shown again.");
            var keys = await new Storage.Keys.KeyStore(opened, TimeProvider.System).ListAsync();
            var isKnown =
                keys.Count == 0 ? owner == Sessions.Caller.Local.Tenant : keys.Exists(key => key.Tenant == owner);
            Terminal.Warn(
                isKnown ? [] : [$"the tenant {owner} has no key, so nothing will be posted yet. Check its name."]
            );
            return ExitCode.Done;
        }
    }

    private sealed class StatusCommand : Subcommand
    {
        private readonly Option<string> format = Common.Format("text", "csv", "json");
        private readonly DatabaseOption database = new();

        public StatusCommand(Terminal terminal)
            : base(
                terminal,
                "status",
                "List the webhooks, with what each has waiting and its last error.",
                "webhooks status --database trial.db"
            )
        {
            Aliases.Add("list");
            Add([format, database]);
        }

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            using var opened = database.Open(parsed, Terminal);
            var webhooks = await new WebhookStore(opened, TimeProvider.System).ListAsync();
            Terminal.List(
                parsed.GetValue(format),
                ["id", "tenant", "url", "state", "waiting", "failures", "last_error", "next_try", "last_delivery"],
                webhooks.ConvertAll(one =>
                    (string[])
                        [
                            one.Id,
                            one.Tenant,
                            // A query may hold a secret of the receiver's.
                            new Uri(one.Url).GetLeftPart(UriPartial.Path),
                            StateOf(one),
                            $"{one.Waiting}",
                            $"{one.Failures}",
                            one.LastError ?? "",
                            StateOf(one) == "failing" ? $"{one.NotBefore:u}" : "",
                            $"{one.DeliveredAt:u}",
                        ]
                )
            );
            return ExitCode.Done;
        }

        private static string StateOf(Webhook webhook) =>
            webhook switch
            {
                _ when webhook.NotBefore == Webhook.Never => "gone",
                { Failures: > 0 } => "failing",
                { Waiting: > 0 } => "behind",
                _ => "ok",
            };
    }

    private sealed class ByIdCommand : Subcommand
    {
        private readonly Argument<string> id = new("WEBHOOK")
        {
            Description = "Its id, as `webhooks status` shows it.",
        };
        private readonly DatabaseOption database = new();
        private readonly Func<WebhookStore, string, Task<bool>> act;

        public ByIdCommand(
            Terminal terminal,
            string name,
            string description,
            Func<WebhookStore, string, Task<bool>> act
        )
            : base(terminal, name, description, $"webhooks {name} WEBHOOK --database trial.db")
        {
            this.act = act;
            Add([id, database]);
        }

        protected override async Task<int> RunAsync(ParseResult parsed)
        {
            using var opened = database.Open(parsed, Terminal);
            return await act(new WebhookStore(opened, TimeProvider.System), parsed.GetRequiredValue(id))
                ? ExitCode.Done
                : throw new InvalidInputException(
                    "",
                    $"{opened.Name} has no such webhook. `catengine webhooks status` gives the ids."
                );
        }
    }
}
