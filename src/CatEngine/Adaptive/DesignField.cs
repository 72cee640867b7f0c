using System.Reflection;
using System.Text.Json;

namespace CatEngine.Adaptive;

/// <summary>
/// One property of <see cref="Design"/>. Presets, JSON and the API all go through <see cref="All"/>, so that none of
/// them can miss a field.
/// </summary>
internal sealed class DesignField
{
    private readonly PropertyInfo property;

    private DesignField(PropertyInfo property)
    {
        this.property = property;
        Name = JsonNamingPolicy.CamelCase.ConvertName(property.Name);
        Type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
    }

    /// <summary>The fields, in the order in which <see cref="Design"/> declares them.</summary>
    public static IReadOnlyList<DesignField> All { get; } =
    [
        .. typeof(Design)
            .GetProperties()
            .OrderBy(property => property.MetadataToken)
            .Select(property => new DesignField(property)),
    ];

    /// <summary>The field's name in JSON.</summary>
    public string Name { get; }

    /// <summary>The type of a value that is not null.</summary>
    public Type Type { get; }

    /// <summary>Makes a design from a value, or null, for each field.</summary>
    public static Design Build(Func<DesignField, object?> valueOf)
    {
        var design = new Design();
        foreach (var field in All)
        {
            if (valueOf(field) is { } value)
            {
                field.property.SetValue(design, value);
            }
        }

        return design;
    }

    public object? ValueIn(Design design) => property.GetValue(design);
}
