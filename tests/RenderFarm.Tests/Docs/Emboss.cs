// The class is the example in docs/extending.md, letter for letter.
using System.Runtime.CompilerServices;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Tests.Docs;

internal sealed class Emboss() : Operation("emboss", OperationKind.Neighbourhood, "Raises edges, lit from the top left.")
{
    private static readonly TrackParameter Amount = new("amount", 0, 100, "The relief's depth.") { Default = 2 };

    public override IReadOnlyList<Parameter> Parameters => [Amount];

    public override ImageNode Build(StepContext step) =>
        new Embossed(ChannelLayout.Convert(step.Input, 1), step.Track(Amount));

    private sealed class Embossed(ImageNode gray, Track amount) : ImageNode(gray.Shape, [gray], amount.IsAnimated)
    {
        public override int? Border => 1;

        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(gray, target.Area.Inflate(1));
            var depth = All((float)amount.At(evaluator.Frame));
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var above = source.PaddedRow(0, y - 1);
                var below = source.PaddedRow(0, y + 1);
                var row = target.PaddedRow(0, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(row, x, Fma(Load<float>(below, x + 2) - Load<float>(above, x), depth, All(0.5f)));
                }
            }
        }
    }
}
