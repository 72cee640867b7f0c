using CatEngine.Analysis.Numerics;
using CatEngine.Irt;
using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Calibration;

/// <summary>A converged fit.</summary>
/// <param name="Covariance">Null where it was not asked for, or the information is singular.</param>
internal sealed record MarginalFit(
    ModelKind Kind,
    MarginalModel Model,
    double[] Parameters,
    Matrix<double>? Covariance,
    ItemBank Bank,
    double LogLikelihood,
    int People,
    int Cycles
)
{
    public Prior Population => Model.PopulationOf(Parameters);

    public Quadrature Quadrature => field ??= new(Bank, Population);

    public Interval Mean =>
        Interval.Normal(
            Population.Mean,
            Model.HasFreeMean ? Covariance.StandardError((Model.SdIndex + 1, 1)) : double.NaN
        );

    public Interval Variance =>
        Interval.Normal(
            Population.Sd * Population.Sd,
            Model.HasFreeSd ? Covariance.StandardError((Model.SdIndex, 2 * Population.Sd)) : double.NaN
        );

    /// <summary>Returns 0 for an anchor item.</summary>
    public int ParameterCount(int item) => Model.Free.Find(one => one.Item == item).Form?.Size ?? 0;

    /// <summary>The standard errors of the slope and thresholds. NaN for a parameter that was not estimated.</summary>
    public (double A, double[] B) StandardErrors(int item)
    {
        var (slope, thresholds) = (Bank.Models[item].Slope, Bank.Models[item].Thresholds);
        var (_, form, place) = Model.Free.Find(one => one.Item == item);
        var covariance = form is null ? null : Covariance;
        var (first, slopeIndex) = (place.Start.Value, place.End.Value - 1);
        return (
            Kind.HasSlopes ? covariance.StandardError((slopeIndex, 1)) : double.NaN,
            [
                .. thresholds.Select(
                    (b, k) =>
                        covariance.StandardError(
                            (first + k, -1 / slope),
                            (first + Math.Max(0, k - 1), Kind.IsGraded || k == 0 ? 0 : 1 / slope),
                            (slopeIndex, Kind.HasSlopes ? -b / slope : 0)
                        )
                ),
            ]
        );
    }
}
