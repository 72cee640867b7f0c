namespace CatEngine.Analysis;

/// <summary>The data cannot support the analysis. The message names the item or column, and the remedy.</summary>
internal sealed class AnalysisException(string message) : Exception(message);
