using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Geometry;

internal sealed class Plot() : Operation(
    "graph",
    OperationKind.Warp,
    "Plots one row as curves on black, each in its channel's colour. A thin image gets 256 rows.")
{
    private const int DefaultHeight = 256;
    private const int LeastHeight = 16;

    private static readonly TrackParameter Row =
        new("row", 0, 1e9, "The row to plot, from the top.") { Default = 0, IsLength = true };

    private static readonly NumberParameter Low = new("low", -1e6, 1e6, "The value at the bottom.") { Default = 0 };

    private static readonly NumberParameter High = new("high", -1e6, 1e6, "The value at the top.") { Default = 1 };

    private static readonly TrackParameter Thickness =
        new("thickness", 0.1, 256, "The curves' width.") { Default = 1.5, IsLength = true };

    private static readonly FlagParameter Fill = new("fill", "Fills the area under each curve.");

    public override IReadOnlyList<Parameter> Parameters => [Row, Low, High, Thickness, Fill];

    public override Sizing Sizing => Sizing.Canvas;

    public override bool KeepsSeamless => false;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var (low, high) = (step.Get(Low), step.Get(High));
        if (Math.Abs(high - low) < 1e-9)
        {
            throw step.Refuse(High, "must differ from low");
        }

        var row = step.Track(Row, source.Height - 1);
        if (row.Greatest > source.Height - 1)
        {
            throw step.Refuse(Row, $"must be from 0 to {source.Height - 1}, the input's last row");
        }

        var colors = ChannelLayout.Convert(step.Input, source.ColorChannels);
        var values = Resizing.To(new Window(colors, colors.Shape with { Height = 1 }, 0, row), step.Width, 1);
        var height = step.StatesHeight || source.Height >= LeastHeight ? step.Height : DefaultHeight;
        var shape = values.Shape with { Height = height, Wrap = source.Wrap & Wrap.X };
        return new Curves(
            values, shape, (float)high, (float)((height - 1) / (low - high)), step.Track(Thickness), step.Get(Fill));
    }

    /// <param name="rowsAValue">From a value less the top's to a row.</param>
    private sealed class Curves(
        ImageNode values, ImageShape shape, float top, float rowsAValue, Track thickness, bool fills)
        : ImageNode(shape, [values], thickness.IsAnimated)
    {
        public override int? Border => null;

        public override double Cost => Shape.Channels * (2 + thickness.Greatest);

        public override void Render(Evaluator evaluator, Tile target)
        {
            var edge = (float)(thickness.At(evaluator.Frame) + 1) / 2;
            var reach = (int)Math.Ceiling(edge);
            using var row = evaluator.Read(values, new Rect(target.Area.X - reach, 0, target.Width + 2 * reach, 1));
            for (var channel = 0; channel < target.Channels; channel++)
            {
                Draw(row.PaddedRow(channel, 0), reach, edge, target, channel);
            }
        }

        /// <summary>A pixel's cover falls with its distance from the nearest of the lines that join the values.</summary>
        [MethodImpl(Kernel)]
        private void Draw(ReadOnlySpan<float> row, int reach, float edge, Tile target, int channel)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var pixels = target.PaddedRow(channel, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    var nearest = All(edge * edge);
                    for (var line = 0; line < 2 * reach; line++)
                    {
                        var (across, down) = (All((float)(reach - line)), Below(row, x + line, y));
                        var slope = down - Below(row, x + line + 1, y);
                        var along = Clamp(Fma(down, slope, across) / Fma(slope, slope, All(1f)), 0, 1);
                        (across, down) = (across - along, down - along * slope);
                        nearest = Min(Fma(across, across, down * down), nearest);
                    }

                    var cover = All(edge) - Vector512.Sqrt(nearest);
                    var isUnder = Vector512.GreaterThan(Below(row, x + reach, y), Floats.Zero);
                    Store(pixels, x, Clamp(fills ? Select(isUnder, All(1f), cover) : cover, 0, 1));
                }
            }
        }

        [MethodImpl(Inline)]
        private Floats Below(ReadOnlySpan<float> row, int at, int y) =>
            Fma(All(top) - Load(row, at), All(rowsAValue), All((float)y));
    }
}
