namespace CatEngine.Scoring;

/// <summary>What a respondent did with one item.</summary>
/// <param name="ItemId">The item's id in its instrument.</param>
/// <param name="Value">One of the item's answer codes, or null where the item was skipped.</param>
public readonly record struct Response(string ItemId, int? Value);
