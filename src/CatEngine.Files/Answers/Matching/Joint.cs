namespace CatEngine.Files.Answers.Matching;

/// <summary>The knee or the hip, and the words by which files name it.</summary>
internal sealed class Joint(string name, params string[] words)
{
    public static Joint Knee { get; } =
        new("knee", "knees", "tkr", "tka", "ukr", "uka", "oks", "koos", "knie", "genou", "rodilla", "ginocchio");

    public static Joint Hip { get; } =
        new("hip", "hips", "thr", "tha", "ohs", "hoos", "hüfte", "heup", "hanche", "cadera", "anca");

    public string Name => name;

    public Joint Other => this == Knee ? Hip : Knee;

    /// <summary>Whether these words name this joint and not the other.</summary>
    public bool IsNamedBy(string[] text) => IsAmong(text) && !Other.IsAmong(text);

    private bool IsAmong(string[] text) => text.Contains(name) || text.Any(words.Contains);
}
