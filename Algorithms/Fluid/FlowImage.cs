using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>The velocity as u, v and 0, or the vorticity as gray.</summary>
internal sealed class FlowImage(FluidSettings fluid, FlowChain flow) : ImageNode(fluid.Image, [flow])
{
    /// <summary>The vorticity between black and white, in radians a unit of time. Mid-gray has none.</summary>
    public const int VorticityRange = 100;

    private readonly Enlargement _enlargement = new(fluid.Grid, fluid.Image, smooths: false);

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        var field = flow.ReadView(evaluator);
        if (fluid.Show == FluidView.Velocity)
        {
            _enlargement.Fill(field, 0, (float)(1 / fluid.CellsPerStep), target);
            _enlargement.Fill(field, 1, (float)(1 / fluid.CellsPerStep), target);
            target.Fill(2, 0);
            return;
        }

        _enlargement.Fill(field, 0, (float)(1 / (fluid.Dt * VorticityRange)), target);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var row = target.PaddedRow(0, y);
            for (var x = 0; x < target.Width; x += Count)
            {
                Store(row, x, Load<float>(row, x) + All(0.5f));
            }
        }
    }
}
