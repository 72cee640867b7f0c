namespace CatEngine.Storage.Keys;

/// <summary>What a key may do within its tenant.</summary>
internal enum Role
{
    /// <summary>Start and change sessions, and get one by its id.</summary>
    Run,

    /// <summary>List and get sessions and their audit trails, and change nothing.</summary>
    Read,

    /// <summary>Both, and register instruments and erase subjects.</summary>
    Admin,
}
